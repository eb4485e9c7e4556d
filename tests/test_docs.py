"""The manual's links lead somewhere, and its configuration examples are valid."""

import re

import pytest
import yaml

from contest.config.entrants import ProgramConfig
from contest.config.schema import Config
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_examples(page):
    text = page.read_text()
    assert page == PAGES[0] or f"docs/{page.name}" in PAGES[0].read_text()
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"
    for example in map(yaml.safe_load, re.findall(r"(?s)```yaml\n(.*?)```", text)):
        if example.keys() <= Config.model_fields.keys():
            Config.model_validate(example)
        elif example.keys() <= ProgramConfig.model_fields.keys():
            ProgramConfig.model_validate(example)
        else:
            Config.model_validate({"sets": {"example": {"groups": example}}})
