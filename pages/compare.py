"""All applicable rules against all notions."""

from socialfair_core import Instance
from socialfair_ui.parts.comparison import comparison
from socialfair_ui.parts.display import page_title
from socialfair_ui.parts.frame import with_instance
from socialfair_ui.parts.results import notion_menu, parameters_popover
from socialfair_ui.parts.widgets import row


def draw(instance: Instance) -> None:
    with row():
        notion_menu()
        parameters_popover()
    comparison(instance)


page_title("Compare", "Every rule against every kind of fairness. Each mark was checked on your numbers.")
with_instance(draw)
