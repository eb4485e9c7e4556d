"""The results as one HTML page that works offline."""

from contest.views.report.page import render_report

__all__ = ["render_report"]
