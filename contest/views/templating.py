"""What all HTML templates share. Every value is text, unless it is marked as markup."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from contest.views.paths import without_paths
from contest.views.plain import factor, figure, printable, ratio_range

if TYPE_CHECKING:
    import pandas as pd

TEMPLATES = Path(__file__).parent / "report/templates"
STATIC = Path(__file__).parent / "report/static"


def _records(table: "pd.DataFrame") -> list[dict[Any, Any]]:
    """Rows in which every kind of missing value is None."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _as_text(value: object) -> object:
    """Escaping deals with markup. This deals with control characters, in every expression."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def new_environment(*more_templates: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([*more_templates, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(
        figure=figure,
        factor=factor,
        ratio_range=ratio_range,
        records=_records,
        without_paths=without_paths,
        counted=lambda count, one, many="": f"{count:,} {one if count == 1 else many or one + 's'}",
    )
    return environment
