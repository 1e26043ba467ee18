"""The examples in the manual and in the docstrings run, and the manual's links lead somewhere."""

import doctest
import importlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from socialfair_core import Limit, ReadingWarning, best_fair, limit_curve, load, why_not

ROOT = Path(__file__).resolve().parents[1]
MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TEXTS = {path.name: path.read_text(encoding="utf-8") for path in MANUAL}
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted(ROOT.glob("socialfair_*/**/*.py"))
    if ">>>" in path.read_text(encoding="utf-8")
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Like the checkout as far as the examples look, but what they write is thrown away."""
    shutil.copytree(ROOT / "assets" / "examples", tmp_path / "assets" / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if ">>>" in text])
def test_python_examples(name, folder):
    example = doctest.DocTestParser().get_doctest(TEXTS[name].replace("```", ""), {}, name, name, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if "\n$ socialfair" in text])
def test_command_line_examples(name, folder, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    for command, shown in re.findall(r"^\$ socialfair (.*)\n((?:[^$`\n].*\n|\n)*)", TEXTS[name], re.MULTILINE):
        line = f'"{sys.executable}" -m socialfair_ui.cli {command}'
        run = subprocess.run(line, shell=True, capture_output=True, encoding="utf-8")
        assert run.returncode == 0, run.stderr
        assert not shown.strip() or run.stdout.split() == shown.split()


@pytest.mark.parametrize("module", MODULES)
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(importlib.import_module(module), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert attempted and not failed


def anchors(page):
    headings = re.findall(r"^#+ (.*)", TEXTS[page], re.MULTILINE)
    return [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_links_lead_to_files_and_headings():
    for path in MANUAL:
        for target, anchor in re.findall(r"\]\((?!http)([\w./-]*\.\w+)?(?:#([\w-]+))?\)", TEXTS[path.name]):
            linked = path.parent / target if target else path
            assert linked.exists(), (path.name, target)
            assert not anchor or anchor in anchors(linked.name), (path.name, anchor)


def test_the_notebook_prints_what_it_shows(capsys):
    """Its cells are plain Python, so they need no kernel."""
    notebook, names = json.loads((ROOT / "docs" / "own-rule.ipynb").read_text(encoding="utf-8")), {}
    for cell in (cell for cell in notebook["cells"] if cell["cell_type"] == "code"):
        exec("".join(cell["source"]), names)
        assert capsys.readouterr().out == "".join(line for output in cell["outputs"] for line in output["text"])
    assert names["found"].smallest


def test_the_planners_guide_has_the_figures_of_its_workbook():
    with pytest.warns(ReadingWarning, match="Cost"):
        city = load(ROOT / "docs" / "guides" / "city.xlsx")
    city = city.with_limits([Limit(most=4000, of="Cost", shared=True)], True)
    plan = best_fair(city, "ef1")
    park = why_not(city, plan.bundles, "Park", None, "ef1")
    richer = next(point for point in limit_curve(city, 0, "ef1") if point.level == 4500)
    for sentence in (
        f"an impact of {city.optimum} if fairness did not matter. This plan reaches {plan.welfare},",
        f"would cost {park.cost / plan.welfare:.0%} of the impact",
        f"costs {1 - best_fair(city, 'ef').welfare / city.optimum:.0%} of the impact",
        f"Another 500 buys {richer.welfare - plan.welfare} in impact",
    ):
        assert sentence in TEXTS["planner.md"]


def test_the_code_points_to_pages_and_headings_that_exist():
    for path in [*ROOT.glob("socialfair_*/**/*.py"), *ROOT.glob("benchmarks/*.py")]:
        for page, anchor in re.findall(r"docs/(\w+\.md)(?:#([\w-]+))?", path.read_text(encoding="utf-8")):
            assert page in TEXTS and (not anchor or anchor in anchors(page)), path


def test_the_manual_lists_every_flag_of_the_command_line():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("socialfair_ui/cli/*.py"))
    flags = set(re.findall(r'"(--[a-z][a-z-]*)"', source))
    assert len(flags) > 30 and flags <= set(re.findall(r"--[a-z-]+", TEXTS["cli.md"]))
