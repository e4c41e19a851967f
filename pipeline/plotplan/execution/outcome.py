"""What the stages hand on."""

from dataclasses import dataclass, field, replace

from plotplan.execution.options import Keep, Options
from plotplan.execution.pins import Pins
from plotplan.layout.layout import Layout, ModuleLayout
from plotplan.layout.pricing import Pricing
from plotplan.layout.streets import NO_STREETS, Streets
from plotplan.plant.schema import Plant

BOUND_TOLERANCE = 1e-6  # share of a cost


def refutes(cost: float, bound: float) -> bool:
    """Whether a legal layout at this cost shows the bound to be false."""
    return bound > cost * (1 + BOUND_TOLERANCE)


def discarded_proof(name: str) -> str:
    return (
        f"The proof for module {name} is discarded: a legal layout lies below its bound. "
        "The layout is sound. Very unequal sizes or prices can cause this."
    )


def relative_gap(cost: float, bound: float | None) -> float | None:
    if bound is None:
        return None
    return max(0.0, 1 - bound / cost) if cost > 0 else 0.0


@dataclass(frozen=True)
class Step:
    """A solver's state after one step. Cost and bound are of the objective, in which risk is weighted."""

    module: str  # or "site"
    method: str
    seconds: float  # since solving began
    cost: float | None
    bound: float | None


@dataclass(frozen=True)
class ModuleResult:
    """A module solved alone."""

    layout: ModuleLayout
    method: str  # the one that found the layout
    standalone_cost: float  # with risk at its full weight
    objective: float  # with risk at `Options.risk_weight`
    objective_bound: float | None
    lower_bound: float | None  # on `standalone_cost`; none where the solver has none, or risk is reweighted
    status: str  # "optimal" or "feasible"
    seconds: float
    steps: tuple[Step, ...]
    finished: bool = True  # false until the proof has had its turn
    interrupted: bool = False  # workers failed it, so a rerun starts it anew from this layout
    reused: bool = False

    @property
    def gap(self) -> float | None:
        return relative_gap(self.standalone_cost, self.lower_bound)

    def bettered(self, layout: ModuleLayout, objective: float, standalone_cost: float, gap: float) -> "ModuleResult":
        left = relative_gap(objective, self.objective_bound)
        found = replace(self, layout=layout, method="search", objective=objective, standalone_cost=standalone_cost)
        return replace(found, status="optimal") if left is not None and left <= gap else found

    def without_proof(self) -> "ModuleResult":
        steps = tuple(replace(step, bound=None) for step in self.steps)
        return replace(self, objective_bound=None, lower_bound=None, status="feasible", steps=steps)


@dataclass(frozen=True)
class Start:
    """An earlier layout to carry on from. It need not match the plant."""

    layout: Layout
    plant: Plant | None  # that it was made for, if known
    keep: Keep | None = None  # what to pin as far as the plant allows; it takes the place of the next two
    pinned_items: frozenset[str] = frozenset()  # each keeps its place on the site, its floor and its facing
    pinned_modules: frozenset[str] = frozenset()  # each stays exactly as it is, inside and out
    run_id: str | None = None  # that it comes from, if known
    streets: Streets | None = None  # of the layout in the plant that is solved, if known; that saves routing it

    @property
    def pins_items(self) -> bool:
        return self.keep == "items" or bool(self.pinned_items)


@dataclass(frozen=True)
class Draft:
    """A whole plant on its way to being final."""

    layout: Layout  # empty until each module has one
    cost: float | None = None  # with risk at its weight; none while the layout breaks a rule
    assembled_cost: float | None = None  # with the modules placed rigidly; none if no legal way to do so was found
    shaped: bool = False  # the site's proportions are chosen
    rounds: int = 0  # of windows over the site
    settled: bool = False  # more of them would not help
    pins: Pins = field(default_factory=Pins)
    steps: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Outcome:
    """A whole plant, audited and priced."""

    plant: Plant  # every item labelled with its module
    options: Options
    layout: Layout
    pricing: Pricing
    modules: dict[str, ModuleResult]  # empty if none was solved alone
    assembled_cost: float | None  # with the modules placed rigidly; none if that broke a rule
    site_steps: tuple[Step, ...]
    solve_seconds: float
    streets: Streets = NO_STREETS

    @property
    def lower_bound(self) -> float | None:
        """Holds for any layout of the plant with this partition."""
        bounds = [module.lower_bound for module in self.modules.values() if module.lower_bound is not None]
        return sum(bounds) if len(bounds) == len(self.layout) else None
