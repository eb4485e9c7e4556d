"""Takes out of tables what only an entrant's own author may see."""

from dataclasses import dataclass, replace

import pandas as pd

from contest.config.serve import ServeConfig
from contest.server.records import Author
from contest.views.report_data import ReportData, SetReport

# These reasons are wholly our own words. Any other may quote a source or an output.
_OUR_WORDS = (
    r"(passed the (CPU|wall|memory) limit[\w .:,]*"
    r"|answered \w+, but the formula is [\w ()]+"
    r"|gave up|gave no \w+, and this set demands one"
    r"|not finished under .*|no answer is known .*|)"
)
WITHHELD = "only its author is told more"


@dataclass(frozen=True)
class Disguise:
    """Every entrant's output is withheld, since the organiser's own may be a model solution."""

    names: dict[str, str]

    @classmethod
    def of(cls, authors: list[Author], config: ServeConfig) -> "Disguise":
        hidden = authors if config.board == "pseudonyms" else []
        return cls({author.name: author.pseudonym for author in hidden})

    def table(self, table: pd.DataFrame) -> pd.DataFrame:
        table = table.copy()
        for column in {"entrant", "too_close_to"} & set(table):
            table[column] = (
                table[column]
                .map(lambda name: self.names.get(name, name))
                .astype(table[column].dtype)
            )
        if "reason" in table:
            is_ours = table.reason.astype(str).str.fullmatch(_OUR_WORDS)
            table["reason"] = table.reason.where(is_ours, WITHHELD)
        if "output" in table:
            table["output"] = "" if "formula" in table else None
        if self.names and "rank" in table and "status" in table and "group" not in table:
            table = _without_the_order_of_names(table)
        return table

    def report(self, data: ReportData) -> ReportData:
        overall = None if data.overall is None else self.table(data.overall)
        return replace(data, overall=overall, sets=[self._set(each) for each in data.sets])

    def _set(self, report: SetReport) -> SetReport:
        tables = {
            name: self.table(each)
            for name, each in vars(report).items()
            if isinstance(each, pd.DataFrame)
        }
        tables["results"] = tables["results"].sort_values("entrant", kind="stable")
        warnings = [
            text.partition(": ")[0] for text in report.warnings
        ]  # the rest names an entrant
        return replace(report, **tables, warnings=warnings)  # type: ignore[arg-type]


def _without_the_order_of_names(board: pd.DataFrame) -> pd.DataFrame:
    """Rows that tie stand in the order of their real names, which would hint at those."""
    ties = board.groupby(["status", "rank", "solved"], dropna=False, sort=False).ngroup()
    order = board.assign(tie=(ties != ties.shift()).cumsum()).sort_values(["tie", "entrant"]).index
    return board.loc[order].reset_index(drop=True)
