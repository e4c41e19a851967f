"""Particle swarm, after Park and Lee (2014)."""

from pymoo.algorithms.soo.nonconvex.pso import PSO

from plotplan.execution.budget import Budget
from plotplan.solvers.attempt import Attempt
from plotplan.solvers.candidate import Candidate
from plotplan.solvers.evolution.genes import Fitness
from plotplan.solvers.evolution.restarts import restart
from plotplan.solvers.problem import Problem


def pso(attempt: Attempt) -> None:
    restart(attempt, swarm)


def swarm(problem: Problem, seed: int, budget: Budget) -> Candidate | None:
    fitness = Fitness(problem, strictness=5)
    particles = PSO(pop_size=60, adaptive=False, w=0.72, c1=1.5, c2=1.5)
    fitness.evolve(particles, 40 * len(problem.bodies), seed, budget)
    return Candidate.of(problem, fitness.best, "pso")
