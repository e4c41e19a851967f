"""Finds the best of several plans, without spending much on the others."""

from plotplan.site.passes import Contender, Passes
from plotplan.site.tactics import Tactic

HOPELESS = 1.1  # times the leader's cost
REPAIRS = 4  # passes


def race(passes: Passes, contenders: list[Contender], tactics: list[Tactic]) -> Contender:
    """After each round of these passes, the worse half drops out."""
    while True:
        for tactic in tactics:
            passes.begin(contenders, tactic)
            passes.finish()
            repair(passes, contenders, tactic)
        contenders = sorted(contenders, key=lambda contender: contender.plan.rank)[: (len(contenders) + 1) // 2]
        leader = contenders[0]
        contenders = [each for each in contenders if each.plan.cost <= HOPELESS * leader.plan.cost]
        if len(contenders) == 1 or not passes.time_left:
            return leader


def repair(passes: Passes, contenders: list[Contender], tactic: Tactic) -> None:
    """Passes over just the modules that break rules."""
    for _ in range(REPAIRS):
        for contender in contenders:
            if not contender.plan.legal and passes.time_left:
                passes.begin([contender], tactic, passes.survey.at_fault(contender.plan.state))
        passes.finish()
