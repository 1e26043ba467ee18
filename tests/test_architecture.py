"""Imports point one way: pages → dashboard → core."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
# Each layer may import those before it.
UI_LAYERS = ["paths", "offline", "examples", "words", "figures", "markup", "jobs", "export", "state", "navigation"]
UI_LAYERS += ["parts", "learn", "server", "shell", "cli"]
WITHOUT_STREAMLIT = ["examples.py", "words", "figures", "markup", "jobs", "export"]
WITHOUT_STREAMLIT += [f"state/{name}.py" for name in ("draft", "view", "workspace", "address")]


def imports_under(place):
    """(file, module) for every import, also those inside functions."""
    files = [ROOT / place] if (ROOT / place).is_file() else sorted((ROOT / place).rglob("*.py"))
    assert files, place
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((file.name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{file} has a relative import"
                yield from ((file.name, f"{node.module}.{alias.name}") for alias in node.names)


def forbidden(place, *packages):
    return [
        (file, name) for file, name in imports_under(place) if any(f"{name}.".startswith(f"{p}.") for p in packages)
    ]


def test_the_core_knows_nothing_of_the_dashboard():
    assert forbidden("socialfair_core", "socialfair_ui", "pages", "streamlit", "plotly", "pyvis") == []


def test_the_product_imports_no_page_test_or_benchmark():
    for place in ("socialfair_core", "socialfair_ui", "pages", "app.py"):
        assert forbidden(place, "pages", "app", "tests", "benchmarks") == []


def test_every_part_of_the_dashboard_has_a_layer():
    parts = {path.stem for path in (ROOT / "socialfair_ui").iterdir() if not path.name.startswith("_")}
    assert parts == set(UI_LAYERS)


@pytest.mark.parametrize("layer", UI_LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    place = f"socialfair_ui/{layer}" if (ROOT / "socialfair_ui" / layer).is_dir() else f"socialfair_ui/{layer}.py"
    above = [f"socialfair_ui.{name}" for name in UI_LAYERS[UI_LAYERS.index(layer) + 1 :]]
    assert forbidden(place, *above) == []


@pytest.mark.parametrize("place", WITHOUT_STREAMLIT)
def test_wording_figures_and_tables_do_without_streamlit(place):
    assert forbidden(f"socialfair_ui/{place}", "streamlit") == []
