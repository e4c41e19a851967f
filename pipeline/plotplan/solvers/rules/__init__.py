"""The rules as the solvers see them, a file for each. The audit shares none of it.

A rule has up to three forms: `violation` in metres, which `compiled/pricing.py` adds up for the search; `linear`, for
the LP of a fixed arrangement; and `master`, for outer approximation. `floors`, `at`, `rotatable` and `stacks` need
none, being built into the variables. The rules of the site have no `master`: a module's bound does without them.
"""

from plotplan.solvers.arrangement import Arrangement
from plotplan.solvers.rules import (
    access,
    edge_margin,
    elevation,
    fence,
    free_area,
    gaps,
    keep_out,
    max_from_edge,
    max_imbalance,
    near,
    open_above,
    pipe_room,
    poses,
    rows,
    separations,
    sides,
    site,
    site_pins,
)

# Those that ask for distances come before `gaps`, which says what its disjuncts mean for them.
IN_MASTER = (
    edge_margin,
    near,
    gaps,
    keep_out,
    free_area,
    elevation,
    max_imbalance,
    sides,
    access,
    open_above,
    max_from_edge,
    rows,
)


def add_linear_rules(lp: Arrangement) -> None:
    for m in () if lp.rigid else lp.movers:
        for rule in (
            sides,
            edge_margin,
            keep_out,
            free_area,
            max_imbalance,
            access,
            open_above,
            max_from_edge,
            rows,
            pipe_room,
        ):
            rule.linear(lp, m)
    if lp.on_site:
        for site_rule in (site, fence, separations, poses, site_pins):
            site_rule.linear(lp)
        access.linear_outside(lp)
    gaps.linear(lp)
    near.linear(lp)
