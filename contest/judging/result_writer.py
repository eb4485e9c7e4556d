"""Everything that is written to the store."""

from dataclasses import dataclass

from contest.base.errors import RunnerError
from contest.field.entrants import Entrant
from contest.formula.formula import Answer
from contest.judging.verdicts import Verdict, judge
from contest.pools.attempt import Attempt
from contest.sandbox.endings import Ending
from contest.sandbox.machine import Host
from contest.sets.draw import Draw
from contest.sets.manifest import set_hash
from contest.store.conditions import Conditions
from contest.store.database import COUNTS, EXPECTED, Board, Store


@dataclass(frozen=True)
class Recorded:
    position: int
    verdict: Verdict
    cpu_seconds: float
    wall_seconds: float


class ResultWriter:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._host_ids: dict[Host, int] = {}
        self._unsaved: list[dict[str, object]] = []

    def open_board(self, draw: Draw, conditions: Conditions, declaration_hash: str) -> Board:
        """Makes this draw under these conditions the one that the set's leaderboard shows."""
        name, digest = draw.formula_set.name, set_hash([*draw.by_position.values()])
        self.store.query(
            """INSERT INTO draws (set_name, set_hash, seed) VALUES (?, ?, ?)
            ON CONFLICT (set_name, set_hash) DO UPDATE SET seed = excluded.seed""",
            [name, digest, str(draw.seed)],
        )
        statement = "SELECT id FROM draws WHERE set_name = ? AND set_hash = ?"
        ((draw_id,),) = self.store.query(statement, [name, digest])
        self._update_formulas(draw_id, draw)
        self.store.query(
            "INSERT OR REPLACE INTO boards VALUES (?, ?, ?, ?)",
            [name, draw_id, conditions.as_json, declaration_hash],
        )
        return Board(name, draw_id, digest, conditions, declaration_hash)

    def _update_formulas(self, draw_id: int, draw: Draw) -> None:
        statement = "SELECT position, key_answer, source FROM formulas WHERE draw_id = ?"
        stored = {position: rest for position, *rest in self.store.query(statement, [draw_id])}
        for position, entry in draw.by_position.items():
            known = [entry.key.answer, draw.source_path(entry)]
            if position not in stored:
                place = [draw_id, position, draw.group_numbers[entry.group], entry.group]
                self.store.query(
                    """INSERT INTO formulas (draw_id, position, group_number, group_name, name,
                        sha256, variables, key_answer, source, proved_by, refuted_by)
                    SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, max(proved_by), max(refuted_by)
                    FROM formulas WHERE sha256 = ?6""",
                    [*place, entry.name, entry.sha256, entry.variables, *known],
                )
            elif stored[position] != known:
                self.store.query(
                    """UPDATE formulas SET key_answer = ?, source = ?
                    WHERE draw_id = ? AND position = ?""",
                    [*known, draw_id, position],
                )
                if stored[position][0] != entry.key.answer:
                    self._judge_again(entry.sha256)

    def expected_answers(self, board: Board) -> dict[str, str | None]:
        """By the hash of each formula."""
        statement = f"SELECT sha256, {EXPECTED} FROM formulas WHERE draw_id = ?"
        return dict(self.store.query(statement, [board.draw_id]))

    def start_run(self, board: Board, entrant: Entrant, build_limits: str) -> int:
        conditions = board.conditions.affecting(entrant).as_json
        self.store.query(
            """INSERT INTO runs (draw_id, entrant, source_hash, conditions, build_limits)
            VALUES (?, ?, ?, ?, ?)""",
            [board.draw_id, entrant.name, entrant.source_hash, conditions, build_limits],
        )
        return int(self.store.query("SELECT last_insert_rowid()")[0][0])

    def failed_under_other_limits(self, run_id: int, build_limits: str, inputs: str) -> bool:
        return bool(
            self.store.query(
                """SELECT 1 FROM runs JOIN results ON run_id = id
                WHERE id = ? AND (build_limits != ? OR inputs != ?) AND ending = 'not-compiled'""",
                [run_id, build_limits, inputs],
            )
        )

    def update_run(self, run_id: int, **columns: object) -> None:
        changes = ", ".join(f"{name} = ?" for name in columns)
        self.store.query(f"UPDATE runs SET {changes} WHERE id = ?", [*columns.values(), run_id])

    def recorded(self, run_id: int, repeat: int) -> list[Recorded]:
        rows = self.store.query(
            """SELECT position, verdict, cpu_seconds, wall_seconds FROM results
            WHERE run_id = ? AND repeat = ?""",
            [run_id, repeat],
        )
        return [Recorded(place, Verdict(word), cpu, wall) for place, word, cpu, wall in rows]

    def unsolved_verdicts(self, run_id: int) -> set[Verdict]:
        statement = f"""SELECT DISTINCT verdict FROM results
            WHERE run_id = ? AND verdict != 'correct' AND {COUNTS}"""
        return {Verdict(word) for (word,) in self.store.query(statement, [run_id])}

    def add(
        self,
        attempt: Attempt,
        verdict: Verdict,
        reason: str,
        *,
        run_id: int,
        repeat: int,
        group_number: int,
        host: Host,
    ) -> None:
        place = {"run_id": run_id, "repeat": repeat, "group_number": group_number}
        judged = {"verdict": verdict, "reason": reason, "host_id": self._host_id(host)}
        self._unsaved.append(vars(attempt) | place | judged)

    def save(self) -> None:
        """Commits what was added. A commit for each result would cost more than a quick call."""
        if self._unsaved:
            self.store.insert_all("results", self._unsaved)
            self._unsaved.clear()

    def _host_id(self, host: Host) -> int:
        if host not in self._host_ids:
            facts = [host.name, host.cpu, host.compiler]
            self.store.query("INSERT OR IGNORE INTO hosts VALUES (NULL, ?, ?, ?)", facts)
            statement = "SELECT id FROM hosts WHERE name = ? AND cpu = ? AND compiler = ?"
            ((self._host_ids[host],),) = self.store.query(statement, facts)
        return self._host_ids[host]

    def settle(self, sha256: str, answer: Answer, entrant: str) -> None:
        """Notes that `entrant` gave a checked model or proof, and judges all claims by it."""
        self.save()
        column, contrary = "proved_by", "refuted_by"
        if answer == "unsat":
            column, contrary = contrary, column
        with self.store.transaction():
            if self.store.query(
                f"SELECT 1 FROM formulas WHERE sha256 = ? AND {contrary} IS NOT NULL", [sha256]
            ):
                raise RunnerError(
                    f"the formula with the hash {sha256} has both a checked model and a checked "
                    "refutation, so one of our checkers is wrong",
                    "please report this, with the formula and the two entrants",
                )
            self.store.query(
                f"UPDATE formulas SET {column} = ? WHERE sha256 = ?", [entrant, sha256]
            )
            self._judge_again(sha256)

    def _judge_again(self, sha256: str) -> None:
        for *place, answer, model, proof, reason, expected, held_under in self.store.query(
            f"""SELECT run_id, repeat, group_number, position,
                answer, model, proof, reason, {EXPECTED}, conditions
            FROM formulas JOIN runs USING (draw_id) JOIN results USING (group_number, position)
            WHERE sha256 = ? AND run_id = runs.id AND ending = 'answered'""",
            [sha256],
        ):
            if "invalid" in (model, proof):  # wrong under any key
                continue
            conditions = Conditions.from_json(held_under)
            judgement = judge(
                Attempt(place[-1], Ending.ANSWERED, reason, answer, model, proof),
                expected,
                require_model=conditions.require_model,
                require_proof=bool(conditions.proofs),
            )
            self.store.query(
                """UPDATE results SET verdict = ?, reason = ?
                WHERE run_id = ? AND repeat = ? AND group_number = ? AND position = ?""",
                [*judgement, *place],
            )
