"""Chooses the targets of a proof. A round proves nothing until it ends, and its work grows exponentially with them."""

import math

GROWTH = 5  # of the work, from round to round
LEAP = 3  # times a round's usual work, which is worth spending to make it the last
LEAST_WORK = 0.2  # seconds
FIRST_STEPS = 12  # times the work grows by e, as guessed, from the root to the cutoff
PLANNED = 0.7  # share of the time left that a round may be expected to take
OVERRUN = 2  # times the time left, which the whole of a round under way may be expected to take


class Ladder:
    """Work is in seconds of one worker."""

    def __init__(self, bound: float, work: float, cutoff: float) -> None:
        self.bound, self.work = bound, work  # of the last round
        self.step = (cutoff - bound) / FIRST_STEPS  # the rise that takes e times the work

    def next_target(self, cutoff: float, work_left: float) -> float:
        """It is no higher than the bound if no round would end in time."""
        usual = max(GROWTH * self.work, LEAST_WORK)
        last = min(cutoff, self._reach(self.step, PLANNED * work_left))
        return last if last <= self._reach(self.step, LEAP * usual) else self._reach(self.step, usual)

    def affordable(self, target: float, spent: float, work_left: float) -> float:
        """What is refuted for one target is so for a lower one. So a round that runs late can still end in time."""
        step = min(self.step, self._step_to(target, spent))
        return min(target, self._reach(step, OVERRUN * work_left))

    def climb(self, target: float, spent: float) -> None:
        if target > self.bound:
            self.bound, self.work, self.step = target, max(spent, self.work), self._step_to(target, spent)

    def _step_to(self, target: float, work: float) -> float:
        return (target - self.bound) / math.log(max(work / self.work, math.sqrt(GROWTH)))

    def _reach(self, step: float, work: float) -> float:
        return self.bound + step * math.log(max(1, work / self.work))
