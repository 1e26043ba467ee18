"""Watch a rule work, step by step."""

from socialfair_core import Instance
from socialfair_ui.parts.display import page_title
from socialfair_ui.parts.frame import with_instance
from socialfair_ui.parts.instance_tools import examples_popover
from socialfair_ui.parts.results import result_of, rule_menu, rule_options
from socialfair_ui.parts.walkthrough import walkthrough
from socialfair_ui.parts.widgets import row


def draw(instance: Instance) -> None:
    with row():
        rule = rule_menu(with_best_fair=False, width=340, label_visibility="collapsed")
        rule_options(instance, rule)
        examples_popover()
    if (result := result_of(instance, rule)) and result.outcome:
        walkthrough(instance, result.outcome, socially_aware=rule == "sef1")


page_title("Steps", "Watch a rule work. The examples include some with cycles.")
with_instance(draw)
