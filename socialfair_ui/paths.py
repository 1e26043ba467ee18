"""Where the dashboard's files are, in a checkout and in an installed wheel."""

from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
SITE = PACKAGE / "site" if (PACKAGE / "site" / "app.py").exists() else PACKAGE.parent
ASSETS = SITE / "assets"
PAGES = SITE / "pages"
SHELL = PACKAGE / "shell.py"
GRAPH_LIBRARY_URL = "socialfair-assets/vis-network.min.js"
NEWS_URL = "socialfair-news"


@cache
def asset_text(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
