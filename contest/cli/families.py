import inspect
import json
from typing import Annotated

from typer import Argument

from contest.views.terminal import make_console, new_table, print_heading, text


def families(
    name: Annotated[str | None, Argument(metavar="FAMILY", help="Show only this one.")] = None,
) -> None:
    """List the formula families, with their sampling models and parameters."""
    from contest.families.catalogue import FAMILIES, family_named

    console, headers = make_console(), ("parameter", "default", "meaning")
    for family in [family_named(name)] if name else FAMILIES.values():
        print_heading(console, family.name)
        console.print(text(" ".join(inspect.cleandoc(family.__doc__ or "").split())))
        table = new_table(headers, left=headers)
        fields = sorted(family.model_fields.items(), key=lambda item: not item[1].is_required())
        for key, field in fields:
            default = "" if field.default is None else json.dumps(field.default, default=str)
            shown = "required" if field.is_required() else default.strip('"')
            table.add_row(key, shown, text(field.description))
        console.print(table)
