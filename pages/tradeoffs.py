"""What fairness costs, and what to choose."""

from socialfair_ui.parts.display import page_title
from socialfair_ui.parts.frame import with_instance
from socialfair_ui.parts.tradeoffs import tradeoffs

page_title("Trade-offs", "What fairness costs, and what you could choose.")
with_instance(tradeoffs)
