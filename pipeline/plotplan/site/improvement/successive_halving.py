"""Finds the best of several solutions, without spending much on the others."""

from plotplan.site.improvement.lns import Alternative, Lns
from plotplan.site.improvement.operators import Operator

HOPELESS = 1.1  # times the leader's cost
REPAIRS = 4  # passes


def successive_halving(lns: Lns, alternatives: list[Alternative], operators: list[Operator]) -> Alternative:
    """After each round of these operators, the worse half drops out."""
    while True:
        for operator in operators:
            lns.begin(alternatives, operator)
            lns.finish()
            repair(lns, alternatives, operator)
        ranked = sorted(alternatives, key=lambda alternative: alternative.solution.rank)
        leader, better_half = ranked[0], ranked[: (len(ranked) + 1) // 2]
        alternatives = [each for each in better_half if each.solution.cost <= HOPELESS * leader.solution.cost]
        if len(alternatives) == 1 or not lns.time_left:
            return leader


def repair(lns: Lns, alternatives: list[Alternative], operator: Operator) -> None:
    """Passes over just the modules that break rules."""
    for _ in range(REPAIRS):
        for alternative in alternatives:
            if not alternative.solution.legal and lns.time_left:
                lns.begin([alternative], operator, lns.site.at_fault(alternative.solution.state))
        lns.finish()
