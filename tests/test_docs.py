"""The manual's links, and the example on the architecture's page."""

import re
from pathlib import Path

import pytest

import core
from core.search.algorithms import ALGORITHMS

CHECKOUT = Path(__file__).parents[1]
PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def links(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"))
    return [link for link in re.findall(r"\]\(([^)]+)\)", prose) if "://" not in link]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links(PAGES[0]))


def test_every_image_is_on_a_page():
    shown = {page.parent / link for page in PAGES for link in links(page)}
    assert set(CHECKOUT.glob("docs/images/*.png")) <= shown


def test_the_example_algorithm_runs_once_it_is_listed(monkeypatch):
    page = (CHECKOUT / "docs/architecture.md").read_text(encoding="utf-8")
    module = {"__name__": __name__}
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], module)
    monkeypatch.setitem(ALGORITHMS, "walk", module["WALK"])
    result = core.solve("three-bar-truss", "walk", seed=1, evaluations=3000)
    assert result.feasible
    assert result.objective == pytest.approx(263.8958, rel=1e-3)
