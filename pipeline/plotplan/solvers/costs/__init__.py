"""The cost terms as the solvers see them, a file for each. The pricing in `layout/` shares none of it.

A term has four forms: `price`, of what a move touches, which `compiled/pricing.py` adds up for the search; `linear`,
for the LP of a fixed arrangement, which may overstate it; `master`, for outer approximation, which may only understate
it; and `least`, its part of the trivial bound.
"""

from plotplan.solvers.costs import connection, land, risk

COSTS = (connection, land, risk)
