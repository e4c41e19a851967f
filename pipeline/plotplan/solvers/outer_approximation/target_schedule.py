"""Chooses the targets of a proof. A round proves nothing until it ends, and its work grows exponentially with them."""

import math

GROWTH = 7  # of the work, from round to round
LEAP = 3  # times a round's usual work, which is worth spending to make it the last
LEAST_WORK = 0.2  # seconds
STEPS = 12  # times that the work is taken to grow by e, from the root to the cutoff, unless it is seen to grow faster
STEEPER = 0.85  # of the last round's step, since the work grows ever faster towards the cutoff
PLANNED = 0.6  # share of the time left that a round may be expected to take
OVERRUN = 2  # times the time left, which the whole of a round under way may be expected to take


class TargetSchedule:
    """Work is in seconds of one worker."""

    def __init__(self, bound: float, work: float, cutoff: float) -> None:
        self.bound, self.work = bound, work  # of the last round
        self.aim = bound  # of the round under way, as it began
        self.step = self.longest_step = (cutoff - bound) / STEPS  # the rise that takes e times the work

    def next_target(self, cutoff: float, work_left: float) -> float:
        """It is no higher than the bound if no round would end in time."""
        usual = max(GROWTH * self.work, LEAST_WORK)
        last = min(cutoff, self._reach(self.step, PLANNED * work_left))
        self.aim = last if last <= self._reach(self.step, LEAP * usual) else self._reach(self.step, usual)
        return self.aim

    def affordable(self, spent: float, work_left: float) -> float:
        """What is refuted for one target is so for a lower one. So a round that runs late can still end in time."""
        return self._reach(self._step_to(self.aim, spent, self.step), OVERRUN * work_left)

    def climb(self, target: float, spent: float) -> None:
        if target > self.bound:
            self.step = min(self.longest_step, STEEPER * self._step_to(target, spent, math.inf))
            self.bound, self.work = target, max(spent, self.work)

    def _step_to(self, target: float, work: float, longest: float) -> float:
        return min(longest, (target - self.bound) / math.log(work / self.work)) if work > self.work else longest

    def _reach(self, step: float, work: float) -> float:
        return self.bound + step * math.log(max(1, work / self.work))
