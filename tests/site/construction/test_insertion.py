from piped import module
from plants import item, plant_of

from plotplan.site.construction.insertion import Inserter, Strip
from plotplan.site.problem import SiteProblem
from plotplan.solvers.building import build_problem
from plotplan.solvers.compiled.state import state_of


def test_a_strip_has_a_place_though_the_modules_before_stand_outside_it():
    """As those do that the wind or a blast has sent away."""
    site = SiteProblem(build_problem(plant_of(item("A"), item("B", module="n"))))
    layout = {"m": module(2, 2, (-50, -50), A=(1, 1)), "n": module(2, 2, B=(1, 1))}
    inserter = Inserter(site, site.priced(state_of(site.problem, layout)).state, site.mask({"m"}), Strip(depth=1))
    assert inserter.insert(1)
    assert inserter.lows[1].tolist() == [0, 0]
