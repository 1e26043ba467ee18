"""Each notion as constraints and bounds, and the methods that search.

Every search and every conflict message honours a new kind of constraint, once it has its rows and its sentence:

>>> from dataclasses import dataclass
>>> from socialfair_core import Instance
>>> from socialfair_core.model.constraints import Constraint, LinearRow
>>> from socialfair_core.optimize.question import Question
>>> from socialfair_core.optimize.solve import solve
>>> @dataclass(frozen=True)
... class Together(Constraint):
...     goods: tuple[int, int]
...
...     def rows(self, subject):
...         for agent in range(len(subject.agents)):
...             yield LinearRow([agent], self.goods, 0, [[1, -1]])
...             yield LinearRow([agent], self.goods, 0, [[-1, 1]])
...
...     def describe(self, subject):
...         return "{} and {} go together".format(*(subject.goods[good] for good in self.goods))
>>> question = Question.of(Instance([[1, 1, 1]] * 2, [[3, 0, 2], [0, 2, 1]]), "ef1").under(Together((0, 1)))
>>> solve(question).bundles
((0, 1), (2,))
>>> [breach.constraint.describe(question.instance) for breach in question.breaches(((0,), (1, 2)))]
['Good 1 and Good 2 go together', 'Good 1 and Good 2 go together']
"""
