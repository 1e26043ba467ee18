"""Sweeps over random instances, and the search for counterexamples."""

from socialfair_ui.lab.counterexamples import counterexamples
from socialfair_ui.lab.sweeps import sweeps
from socialfair_ui.parts.display import page_title
from socialfair_ui.parts.widgets import kept, switch

page_title("Lab", "Test the rules on many random instances, or try to refute a claim. No budget or limit applies.")
tool = switch("Tool", {"sweep": "Sweep", "counterexample": "Counterexample search"}, kept("lab-tool", "sweep"))
if tool == "sweep":
    sweeps()
else:
    counterexamples()
