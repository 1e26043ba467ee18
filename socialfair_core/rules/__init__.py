"""Allocation rules: one file for each algorithm, and the registry.

In a new rule, a `Division` does the bookkeeping and records the steps. An `EnvyDivision` also keeps the envy graph:

>>> from socialfair_core import BundlesRotated, CycleFound, Instance, Why, check
>>> from socialfair_core.rules.division import EnvyDivision
>>> def most_valued_first(instance):
...     division = EnvyDivision(instance)
...     for good in instance.goods_by_total_value:
...         division.eliminate_cycles()
...         division.give(good, to=division.first_unenvied(), why=Why.UNENVIED)
...     return division.outcome()
>>> instance = Instance([[1, 5, 2], [2, 4, 2]])
>>> check(instance, most_valued_first(instance).bundles, "ef1").holds
True

Each `Line` of its pseudocode names the kinds of step that it records, and every step needs a line:

>>> from socialfair_core.rules.pseudocode import Line, trace
>>> PSEUDOCODE = (
...     Line("for each good, from the most valued down:"),
...     Line("  pass bundles round every cycle of envy", (CycleFound, BundlesRotated)),
...     Line("  give it to an agent whom nobody envies", (Why.UNENVIED,)),
... )
>>> trace(PSEUDOCODE, most_valued_first(instance).steps)
[2, 2, 2]

Unless it honours terms, burdens and negative impacts, its `Rule` needs a `Cannot` that says what goes wrong with each.
In the dashboard, a new `Why` or `Stage` needs a sentence in words/narration.py, steps/spotlight.py lights the cells for
each `Why`, and steps/stage/scene.py names a drawing for each rule.
"""
