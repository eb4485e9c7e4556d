"""The style sheet, the scripts and plotly.js, ready to be inlined."""

import base64
import functools
import gzip
import hashlib
from dataclasses import dataclass
from importlib.resources import files

from markupsafe import Markup

from contest.views.templating import STATIC

_STYLES = ("page.css", "tables.css", "plots.css")
_PLOTS = ("cactus_plot.js", "duel_plot.js", "answers_plot.js", "study_plot.js")
_SCRIPTS = ("tables.js", "plotting.js", *_PLOTS, "start.js")


@dataclass(frozen=True)
class Assets:
    style: Markup
    script: Markup
    plotly_notice: Markup  # its licence asks for this, and packing would hide it
    packed_plotly: str  # gzip, then base 64: two fifths of the size
    policy: str  # the browser then refuses any request, and any script but these two


@functools.cache
def load_assets() -> Assets:
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    script = '"use strict";\n' + _joined(_SCRIPTS)
    policy = (
        "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
        f"style-src 'unsafe-inline'; script-src {_script_hash(script)} {_script_hash(plotly)}"
    )
    return Assets(
        style=Markup(_joined(_STYLES)),
        script=Markup(script),
        plotly_notice=Markup.escape(plotly[:500].partition("*/")[0].strip("/*\n ")),
        packed_plotly=base64.b64encode(gzip.compress(plotly.encode(), 6, mtime=0)).decode(),
        policy=policy,
    )


def _joined(names: tuple[str, ...]) -> str:
    return "\n".join((STATIC / name).read_text(encoding="utf-8") for name in names)


def _script_hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
