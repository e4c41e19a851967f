"""How a plant is to be solved."""

from typing import Literal

from pydantic import Field

from plotplan.plant.schema import NonNegative, Positive, Record


class Options(Record):
    solver: Literal["oa", "search", "ga-sqp", "pso"] = "oa"
    """The method for each module."""
    time_limit: Positive = 60
    """Seconds of wall time for solving the whole plant. Start-up and compilation are outside it."""
    seed: int = Field(0, ge=0, lt=2**63)  # the tables hold it in 64 bits
    """The same seed gives the same layout, unless the time limit ends the run."""
    gap: float = Field(0.001, ge=0, lt=1)
    """A module is optimal once its cost is proven within this share of the best possible."""
    modules: int | None = Field(None, ge=1)
    """Partition into this many modules, ignoring `module` labels."""
    module_size: int = Field(12, ge=1)
    """Most items in a module that the partition makes, unless `modules` or a group that cannot be split needs more."""
    risk_weight: NonNegative = 1
    """Weight of risk in the objective; 0 ignores it. Reported costs are never weighted."""
    milp_solver: Literal["highs", "scip", "gurobi", "cplex"] = "highs"
    """Solves the master problems of `oa`."""
    warm_start: bool = True
    """Whether the search supplies `oa` with its first layout."""
