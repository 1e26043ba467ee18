"""Fairness notions, their exact checks and their evidence.

A new `Criterion` needs only `check`, which returns the verdict and a sequence of evidence:

>>> from dataclasses import dataclass
>>> from socialfair_core.fairness.criterion import Criterion
>>> @dataclass(frozen=True)
... class NobodyLeftOut(Criterion):
...     def check(self, bundle_values, deadline):
...         return bool((bundle_values.own_values > 0).all()), ()

The searches then enumerate and climb, which proves answers up to about 3 × 10. The rest is optional:

- `undefined_under` admits terms, limits or negative numbers. By default the notion is not defined there.
- `weaker` lends it the bounds of a notion that it implies, and `stronger` the rules and local search of one that
  implies it.
- `margin` serves `fairness_margin`.
- An `Encoding`, listed in optimize/encodings/registry.py, gives it bounds and a local search of its own.
- A function in optimize/encodings/tables.py judges all allocations of a small instance at once, for the Lab.
"""
