"""The methods that search. Each improves the allocation or the bound of an `Incumbent`.

Long numbers are rounded only in the direction that keeps a bound true. With burdens, branch and cut takes only
unexcused envy among equals. There, and for the socially aware notions, the Lagrangian bound knows only the limits.
"""
