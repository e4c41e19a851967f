"""Chooses the targets of a proof. A round proves nothing until it ends, and its work grows exponentially with them."""

import math

GROWTH = 5  # of the work, from round to round
LEAP = 3  # times a round's usual work, which is worth spending to make it the last
LEAST_WORK = 0.2  # seconds
STEPS = 8  # times that the work is taken to grow by e from the root to the cutoff, at its first pace
MORE_STEPS = 2.5  # for each time that it has grown so, since it grows ever faster
SPURT = 2  # times the pace that was seen, which is the most that is expected of the next round
PLANNED = 0.6  # share of the time left that a round may be expected to take
PLANNED_TO_END = 2  # the same, if it would end the proof, which is worth a risk
OVERRUN = 3  # times the time left, which the whole of a round under way may be expected to take


class TargetSchedule:
    """Work is in seconds of one worker."""

    def __init__(self, bound: float, work: float, cutoff: float) -> None:
        self.bound, self.last_spent = bound, work  # of the last round
        self.work = work  # of the dearest round
        self.aim = bound  # of the round under way, as it began
        self.root_gap, self.root_work = cutoff - bound, work
        self.step = self.root_gap / STEPS  # the rise that takes e times the work

    def next_target(self, cutoff: float, work_left: float) -> float:
        """It is no higher than the bound if no round would end in time."""
        can_end = cutoff <= self._reach(self.step, PLANNED_TO_END * work_left)
        last = cutoff if can_end else self._reach(self.step, PLANNED * work_left)
        usual = self._reach(self.step, max(GROWTH * self.work, LEAST_WORK))
        if last <= usual + self.step * math.log(LEAP):
            self.aim = last
        else:
            self.aim = min(usual, last - self.step * math.log(GROWTH))
        return self.aim

    def affordable(self, spent: float, work_left: float) -> float:
        """What is refuted for one target is so for a lower one. So a round that runs late can still end in time."""
        return self._reach(self._step_to(self.aim, spent, self.step), OVERRUN * work_left)

    def climb(self, target: float, spent: float) -> None:
        if target > self.bound:
            longest = self.root_gap / (STEPS + MORE_STEPS * math.log(max(spent, self.work) / self.root_work))
            # The first round also learns how to branch, so the next may be cheaper, which says nothing of the pace.
            if spent > self.work == self.last_spent:
                longest = max(longest, self._step_to(target, spent, SPURT * self.root_gap / STEPS) / SPURT)
            self.step = self._step_to(target, spent, longest)
            self.bound, self.work, self.last_spent = target, max(spent, self.work), spent

    def _step_to(self, target: float, work: float, longest: float) -> float:
        return min(longest, (target - self.bound) / math.log(work / self.work)) if work > self.work else longest

    def _reach(self, step: float, work: float) -> float:
        return self.bound + step * math.log(max(1, work / self.work))
