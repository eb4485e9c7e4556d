"""Fills the templates. Tables are made here, so they show without JavaScript; plots are not."""

from dataclasses import dataclass

import pandas as pd
from jinja2 import Environment

from contest.store.database import Board
from contest.views.remarks import COULD_BE, MARGINAL, PROVISIONAL, STARTUP, shapley_means
from contest.views.report.assets import load_assets
from contest.views.report.conditions import describe_conditions, hosts_of, period_of, sources_of
from contest.views.report.failures import failures_of
from contest.views.report.heat_map import HEAT_STEPS, HeatRow, heat_map
from contest.views.report.plot_data import set_plot_data, study_plot_data
from contest.views.report.times import Times, VirtualBest, median_times, virtual_best
from contest.views.report_data import ReportData, SetReport
from contest.views.study_curves import CENSORED_MEANS, INTERVALS_MEAN, describe_interval, panels_of
from contest.views.templating import new_environment


@dataclass(frozen=True)
class SetSection:
    name: str
    report: SetReport
    times: Times
    best: VirtualBest | None
    heat: list[HeatRow]

    @property
    def contributors(self) -> pd.DataFrame:
        """Those that have a rank or were ever the fastest, the most often fastest first."""
        assert self.best is not None
        table = self.report.leaderboard.merge(self.best.shares, how="left", on="entrant")
        table = table.dropna(subset=["rank", "fastest"], how="all")
        table = table.fillna({"fastest": 0, "alone": 0})
        return table.sort_values("fastest", ascending=False, kind="stable")


def render_report(data: ReportData) -> str:
    sections = [_section(report) for report in data.sets]
    studies = [(findings, panels_of(findings)) for findings in data.studies]
    failures = failures_of(data.sets)
    plots = {
        "sets": [set_plot_data(each.report, each.times) for each in sections],
        "studies": [[study_plot_data(panel) for panel in panels] for _, panels in studies],
    }
    # Numbered, because an entrant's name can be anything.
    anchors = {each.entrant: f"failure-{n}" for n, each in enumerate(failures, 1)}
    template = _environment(anchors).get_template("page.html")
    return template.render(
        title=data.title,
        overall=data.overall,
        sections=sections,
        entrant_count=len({name for each in data.sets for name in each.leaderboard.entrant}),
        formula_count=sum(sum(each.group_sizes.values()) for each in data.sets),
        unconfined=[each.name for each in sections if not each.report.board.conditions.confined],
        comparisons=[each.comparison for each in data.sets if _a_finalist_ran(each)],
        failures=failures,
        studies=studies,
        period=period_of(data.sets),
        conditions=describe_conditions(data.sets),
        hosts=hosts_of(data.sets),
        sources=sources_of(data.sets),
        plots=plots,
        assets=load_assets(),
    )


def render_board(leaderboard: pd.DataFrame, board: Board) -> str:
    """One set's leaderboard, as a part of another page."""
    section = {"name": board.set_name, "report": {"leaderboard": leaderboard, "board": board}}
    call = '{% import "boards.html" as boards %}{{ boards.set_board(section) }}'
    return _environment({}).from_string(call).render(section=section)


def _section(report: SetReport) -> SetSection:
    times = median_times(report)
    ranked = report.leaderboard.query("not provisional").dropna(subset="rank").entrant
    best = virtual_best(times, report.board.conditions.penalty, next(iter(ranked), None))
    return SetSection(report.board.set_name, report, times, best, heat_map(report))


def _a_finalist_ran(report: SetReport) -> bool:
    comparison = report.comparison
    return comparison is not None and bool(comparison.entrant.isin(report.results.entrant).any())


def _environment(failure_anchors: dict[str, str]) -> Environment:
    environment = new_environment()
    environment.globals.update(
        failure_anchors=failure_anchors,
        provisional_means=PROVISIONAL,
        startup_means=STARTUP,
        could_be_means=COULD_BE,
        marginal_means=MARGINAL,
        shapley_means=shapley_means,
        heat_steps=HEAT_STEPS,
        censored_means=CENSORED_MEANS,
        intervals_mean=INTERVALS_MEAN,
        describe_interval=describe_interval,
    )
    return environment
