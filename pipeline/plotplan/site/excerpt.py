"""Cuts a window out of the plant as a small problem of its own, and pastes the result back."""

import numpy as np

from plotplan.site.survey import Mask, Survey, corners, gaps_to, hand_of
from plotplan.site.windows import Window
from plotplan.solvers.compiled.state import State
from plotplan.solvers.problem import FEATURE, MOVES, RIDES, STAYS, Link, Module, Part, Problem, append_rows

LEEWAY = 0.5  # of the largest mover's longer side: how far they are expected to stray
MOST_SEEN = 60  # modules and features beyond their reach; on an anchored site, movers may leap far


class Excerpt:
    """`problem` and `state` hold the movers, then the modules that they can feel, then up to four blank walls.

    The walls are the boxes around all other modules, to the left and right, below and above. They keep the movers off
    what they cannot see, and hold the site's bounding box. Unless the site is anchored, coordinates
    start at the window's low corner.
    """

    def __init__(self, survey: Survey, whole: State, window: Window) -> None:
        self.survey, self.window, self.riders = survey, window, window.riders(whole)
        self.corner = window.box(whole)[0] * (not survey.problem.terms.anchored)
        self.anchor = whole.frames["origin"][window.movers[0]].copy()
        through, through_price = self._lines_across_the_cut(whole)
        seen = self._seen(whole)
        seen[survey.module_of[through]] = True
        walls = list(self._walls(whole, ~seen & ~survey.features))
        seen[window.movers] = False
        held = np.flatnonzero(seen).tolist()
        roles = dict.fromkeys(window.movers, MOVES) | {m: RIDES for m in held if self.riders[m]}
        roles |= {m: FEATURE if survey.features[m] else STAYS for m in held if m not in roles}
        self.parts = [i for m in roles for i in range(*survey.problem.modules[m].parts)]

        areas = whole.frames["side"].prod(axis=1) * ~survey.features
        covered = float(areas.sum() - areas[window.movers].sum())
        self.problem = _Copier(survey.problem, roles, self.parts, through, through_price).problem
        self.problem.terms = self.problem.terms._replace(covered=covered, ride_axis=window.ride_axis)
        self.state = State(whole.spots[self.parts], whole.frames[[*roles, *[0] * len(walls)]])
        for row, (low, high, role) in enumerate(walls, len(roles)):
            self.problem.modules.append(
                self.problem.modules[0]._replace(parts=(0, 0), hazards=(0, 0), reach=0, twin=-1, role=role)
            )
            self.state.frames[row] = (high - low, low, (1, 1), 0, (low + high) / 2, (high - low) / 2)
        self._pair_twins(whole)
        for points in (self.state.spots["site"], self.state.frames["site"], self.state.frames["origin"]):
            points -= self.corner

    def _pair_twins(self, whole: State) -> None:
        """A mover with a twin outside the window may not be mirrored."""
        rows, modules = {m: row for row, m in enumerate(self.window.movers)}, self.problem.modules
        for m, row in rows.items():
            if all(twin in rows for twin in self.survey.problem.family(m)):
                modules[row] = modules[row]._replace(twin=rows.get(modules[row].twin, -1))
            else:
                modules[row] = modules[row]._replace(twin=-1, poses=modules[row].poses & hand_of(whole, m))

    def limit(self, axis: int, side: float) -> None:
        """The site may not outgrow this along one axis."""
        limits = list(self.problem.terms.max_site)
        limits[axis] = min(limits[axis], side)
        self.problem.terms = self.problem.terms._replace(max_site=(limits[0], limits[1]))

    def paste(self, whole: State, result: State) -> State:
        """Other windows may have pushed this one along meanwhile."""
        movers, state = self.window.movers, whole.copy()
        moving = self.problem.modules[len(movers) - 1].parts[1]
        state.spots[self.parts[:moving]] = result.spots[:moving]
        state.frames[movers] = result.frames[: len(movers)]
        state.frames["origin"][movers] += self.corner + whole.frames["origin"][movers[0]] - self.anchor
        if rider := next((m for m, module in enumerate(self.problem.modules) if module.role == RIDES), None):
            state.frames["origin"][self.riders] += result.frames["origin"][rider] - self.state.frames["origin"][rider]
        return state

    def _seen(self, whole: State) -> Mask:
        """All in reach, and the far ends of the movers' lines and rules."""
        survey, movers = self.survey, self.window.movers
        seen = self.window.in_reach(survey, whole, LEEWAY * whole.frames["side"][movers].max())
        rules = np.array([(rule.above, rule.below) for rule in survey.problem.elevations], np.int64).reshape(-1, 2)
        ends = survey.module_of[np.concatenate([survey.line_ends, rules])]
        seen[ends[np.isin(ends, movers).any(axis=1)]] = True
        for i in (i for m in movers if survey.tied[m] for i in range(*survey.problem.modules[m].parts)):
            seen[survey.module_of[survey.tables.ties["other"][slice(*survey.problem.parts[i].ties)]]] = True
        if survey.problem.terms.anchored:
            gaps = np.where(seen, np.inf, gaps_to(whole, *self.window.box(whole)))
            seen[np.argsort(gaps, kind="stable")[:MOST_SEEN]] = True
        return seen

    def _lines_across_the_cut(self, whole: State) -> tuple[list[int], float]:
        """They all stretch alike, so the longest stands for them, at their summed price. Its riding end comes first."""
        survey, ends = self.survey, self.survey.module_of[self.survey.line_ends]
        across = (self.riders[ends].sum(axis=1) == 1) & ~np.isin(ends, self.window.movers).any(axis=1)
        if not across.any():
            return [], 0
        along = whole.spots["site"][survey.line_ends[across], self.window.ride_axis]
        longest = survey.line_ends[across][np.ptp(along, axis=1).argmax()].tolist()
        return sorted(longest, key=lambda i: not self.riders[survey.module_of[i]]), survey.line_prices[across].sum()

    def _walls(self, whole: State, unseen: Mask) -> list[tuple[np.ndarray, np.ndarray, int]]:
        (lows, highs), (low, high) = corners(whole), self.window.box(whole)
        sides = np.concatenate([low - highs, lows - high], axis=1).argmax(axis=1)  # on which each lies clearest
        groups = (
            (unseen & (sides == side) & (self.riders == (role == RIDES)), role)
            for side in range(4)
            for role in (RIDES, STAYS)
        )
        return [(lows[group].min(axis=0), highs[group].max(axis=0), role) for group, role in groups if group.any()]


class _Copier:
    """Copies the rows of some modules into a new problem, and renumbers them."""

    def __init__(
        self, whole: Problem, roles: dict[int, int], parts: list[int], through: list[int], price: float
    ) -> None:
        self.whole, self.roles, self.through, self.price = whole, roles, through, price
        self.row = {i: row for row, i in enumerate(parts)}
        groups = sorted({0, *(whole.parts[i].group for i in parts)})
        self.group = {group: row for row, group in enumerate(groups)}
        movers = sum(role == MOVES for role in roles.values())
        self.problem = Problem(whole.terms._replace(movers=movers, fixed_cost=0), fence=whole.fence)
        self.problem.spacing = [[whole.spacing[a][b] for b in groups] for a in groups]
        self.problem.elevations = [
            rule._replace(above=self.row[rule.above], below=self.row[rule.below])
            for rule in whole.elevations
            if self._moves(rule.above) or self._moves(rule.below)
        ]
        for m, role in roles.items():
            self.problem.modules.append(self._module(whole.modules[m], role))

    def _moves(self, i: int) -> bool:
        return self.roles.get(self.whole.parts[i].module) == MOVES

    def _module(self, module: Module, role: int) -> Module:
        whole, new = self.whole, self.problem
        m, first_body, shift = len(new.modules), len(new.bodies), len(new.parts) - module.parts[0]
        for i in range(*module.parts):
            b = role or whole.parts[i].body - module.bodies[0] + first_body
            new.parts.append(self._part(i)._replace(module=m, body=b))
        parts = (module.parts[0] + shift, module.parts[1] + shift)
        hazards = append_rows(new.hazards, [i + shift for i in whole.hazards[slice(*module.hazards)]])
        if role != MOVES:
            return module._replace(parts=parts, hazards=hazards, twin=-1, role=role)
        for body in whole.bodies[slice(*module.bodies)]:
            floors = append_rows(new.floors, whole.floors[slice(*body.floors)])
            new.bodies.append(
                body._replace(module=m, parts=(body.parts[0] + shift, body.parts[1] + shift), floors=floors)
            )
        free_areas = [
            rule._replace(floor_of=self.row.get(rule.floor_of, -1))
            for rule in whole.free_areas[slice(*module.free_areas)]
        ]
        return module._replace(
            parts=parts,
            hazards=hazards,
            bodies=(first_body, len(new.bodies)),
            zones=append_rows(new.zones, whole.zones[slice(*module.zones)]),
            free_areas=append_rows(new.free_areas, free_areas),
        )

    def _part(self, i: int) -> Part:
        whole, new, part = self.whole, self.problem, self.whole.parts[i]
        moves = self._moves(i)
        links = [
            Link(self.row[link.other], *link[1:])
            for link in whole.links[slice(*part.links)]
            if moves or self._moves(link.other)
        ]
        ties = [
            tie._replace(other=self.row[tie.other])
            for tie in whole.ties[slice(*part.ties)]
            if moves or self._moves(tie.other)
        ]
        if self.through and i == self.through[0]:
            links.append(Link(self.row[self.through[1]], self.price, 0, 0, 0))
        return part._replace(
            group=self.group[part.group],
            knots=append_rows(new.knots, whole.knots[slice(*part.knots)]),
            options=append_rows(new.options, whole.options[slice(*part.options)] if moves else []),
            links=append_rows(new.links, links),
            ties=append_rows(new.ties, ties),
        )
