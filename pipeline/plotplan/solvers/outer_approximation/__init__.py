"""Outer approximation: MILP masters that are true relaxations, a continuous subproblem, and cuts."""
