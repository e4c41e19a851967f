"""Cuts a window out of the plant as a small problem of its own, and pastes the result back."""

import numpy as np

from plotplan.plant.orientation import hand_of
from plotplan.site.improvement.windows import Window
from plotplan.site.problem import Mask, SiteProblem, corners, gaps_to
from plotplan.solvers.compiled.state import State, orientation_of
from plotplan.solvers.problem import FEATURE, MOVES, PUSHED, STAYS, Item, Link, Module, Near, Problem, Rows, append_rows

LEEWAY = 0.5  # of the largest mover's longer side: how far they are expected to stray
MOST_SEEN = 60  # modules and features beyond their reach; on an anchored site, movers may leap far


class Subproblem:
    """`problem` and `state` hold the movers, then the modules that they can feel, then up to four blank walls.

    The walls are the boxes around all other modules, to the left and right, below and above. They keep the movers off
    what they cannot see, and hold the site's bounding box.
    """

    def __init__(self, site: SiteProblem, whole: State, window: Window) -> None:
        self.site, self.window, self.pushed = site, window, window.pushed(whole)
        self.anchor = whole.frames["origin"][window.movers[0]].copy()
        through, through_price = self._lines_across_the_cut(whole)
        seen = self._seen(whole)
        seen[site.module_of[through]] = True
        walls = list(self._walls(whole, ~seen & ~site.features))
        seen[window.movers] = False
        held = np.flatnonzero(seen).tolist()
        roles = dict.fromkeys(window.movers, MOVES) | {m: PUSHED for m in held if self.pushed[m]}
        roles |= {m: FEATURE if site.features[m] else STAYS for m in held if m not in roles}
        self.items = [i for m in roles for i in range(*site.problem.modules[m].items)]

        areas = whole.frames["side"].prod(axis=1) * ~site.features
        covered = float(areas.sum() - areas[window.movers].sum())
        self.problem = _Copier(site.problem, roles, self.items, through, through_price).problem
        self.problem.settings = self.problem.settings._replace(covered=covered, push_axis=window.push_axis)
        self.state = State.of(whole.positions[self.items], whole.frames[[*roles, *[0] * len(walls)]])
        for row, (low, high, role) in enumerate(walls, len(roles)):
            self.problem.modules.append(
                self.problem.modules[0]._replace(items=(0, 0), hazards=(0, 0), reach=0, beyond=0, repeat=-1, role=role)
            )
            self.state.frames[row] = (high - low, low, (1, 1), 0, (low + high) / 2, (high - low) / 2)
        self._pair_repeats(whole)

    def _pair_repeats(self, whole: State) -> None:
        """A mover with a repeat outside the window may not be mirrored."""
        rows, modules = {m: row for row, m in enumerate(self.window.movers)}, self.problem.modules
        for m, row in rows.items():
            if all(repeat in rows for repeat in self.site.problem.repeats(m)):
                modules[row] = modules[row]._replace(repeat=rows.get(modules[row].repeat, -1))
            else:
                allowed = modules[row].orientations & hand_of(orientation_of(whole.frames[m]))
                modules[row] = modules[row]._replace(repeat=-1, orientations=allowed)

    def limit(self, axis: int, side: float) -> None:
        """The site may not outgrow this along one axis."""
        limits = list(self.problem.settings.max_site)
        limits[axis] = min(limits[axis], side)
        self.problem.settings = self.problem.settings._replace(max_site=(limits[0], limits[1]))

    def paste(self, whole: State, result: State) -> State:
        """Other windows may have pushed this one along meanwhile."""
        movers, state = self.window.movers, whole.copy()
        moving = self.problem.modules[len(movers) - 1].items[1]
        state.positions[self.items[:moving]] = result.positions[:moving]
        state.frames[movers] = result.frames[: len(movers)]
        state.frames["origin"][movers] += whole.frames["origin"][movers[0]] - self.anchor
        if first_pushed := next((m for m, module in enumerate(self.problem.modules) if module.role == PUSHED), None):
            state.frames["origin"][self.pushed] += (
                result.frames["origin"][first_pushed] - self.state.frames["origin"][first_pushed]
            )
        return state

    def _seen(self, whole: State) -> Mask:
        """All in reach, and the far ends of the movers' lines and rules."""
        site, movers = self.site, self.window.movers
        seen = self.window.in_reach(site, whole, LEEWAY * whole.frames["side"][movers].max())
        ends = site.module_of[np.concatenate([site.line_ends, site.ties])]
        seen[ends[np.isin(ends, movers).any(axis=1)]] = True
        for rule in site.problem.nears:  # a mover may leave one that has another near it
            modules = site.module_of[site.problem.near_items[slice(*rule.others)]]
            seen[modules] |= len(modules) > 1 and np.isin(modules, movers).any()
        for i in (i for m in movers if site.separated[m] for i in range(*site.problem.modules[m].items)):
            seen[site.module_of[site.data.separations["other"][slice(*site.problem.items[i].separations)]]] = True
        if site.problem.settings.anchored:
            gaps = np.where(seen, np.inf, gaps_to(whole, *self.window.box(whole)))
            seen[np.argsort(gaps, kind="stable")[:MOST_SEEN]] = True
        return seen

    def _lines_across_the_cut(self, whole: State) -> tuple[list[int], float]:
        """They all stretch alike, so the longest stands for them, at their summed price. Its pushed end comes first."""
        site, ends = self.site, self.site.module_of[self.site.line_ends]
        across = (self.pushed[ends].sum(axis=1) == 1) & ~np.isin(ends, self.window.movers).any(axis=1)
        if not across.any():
            return [], 0
        along = whole.positions["site"][site.line_ends[across], self.window.push_axis]
        longest = site.line_ends[across][np.ptp(along, axis=1).argmax()].tolist()
        return sorted(longest, key=lambda i: not self.pushed[site.module_of[i]]), site.line_prices[across].sum()

    def _walls(self, whole: State, unseen: Mask) -> list[tuple[np.ndarray, np.ndarray, int]]:
        (lows, highs), (low, high) = corners(whole), self.window.box(whole)
        sides = np.concatenate([low - highs, lows - high], axis=1).argmax(axis=1)  # on which each lies clearest
        groups = (
            (unseen & (sides == side) & (self.pushed == (role == PUSHED)), role)
            for side in range(4)
            for role in (PUSHED, STAYS)
        )
        return [(lows[group].min(axis=0), highs[group].max(axis=0), role) for group, role in groups if group.any()]


class _Copier:
    """Copies the rows of some modules into a new problem, and renumbers them."""

    def __init__(
        self, whole: Problem, roles: dict[int, int], items: list[int], through: list[int], price: float
    ) -> None:
        self.whole, self.roles, self.through, self.price = whole, roles, through, price
        self.row = {i: row for row, i in enumerate(items)}
        groups = sorted({0, *(whole.items[i].group for i in items)})
        self.group = {group: row for row, group in enumerate(groups)}
        movers = sum(role == MOVES for role in roles.values())
        self.problem = Problem(whole.settings._replace(movers=movers, fixed_cost=0), fence=whole.fence)
        self.problem.spacing = [[whole.spacing[a][b] for b in groups] for a in groups]
        self.problem.elevations = [
            rule._replace(above=self.row[rule.above], below=self.row[rule.below])
            for rule in whole.elevations
            if self._moves(rule.above) or self._moves(rule.below)
        ]
        for rule in whole.nears:
            if any(map(self._moves, (rule.item, *(others := whole.near_items[slice(*rule.others)])))):
                rows = append_rows(self.problem.near_items, [self.row[j] for j in others])
                self.problem.nears.append(Near(self.row[rule.item], rows, rule.within))
        for m, role in roles.items():
            self.problem.modules.append(self._module(whole.modules[m], role))

    def _moves(self, i: int) -> bool:
        return self.roles.get(self.whole.items[i].module) == MOVES

    def _module(self, module: Module, role: int) -> Module:
        whole, new = self.whole, self.problem
        m, first_body, shift = len(new.modules), len(new.bodies), len(new.items) - module.items[0]
        spaces = self._renumbered(new.spaces, whole.spaces[slice(*module.spaces)])
        members = self._renumbered(new.row_members, whole.row_members[slice(*module.row_members)])
        for i in range(*module.items):
            item = self._item(i)
            b = role or item.body - module.bodies[0] + first_body
            own = (
                _shifted(item.spaces, spaces[0] - module.spaces[0]),
                _shifted(item.row, members[0] - module.row_members[0]),
            )
            new.items.append(item._replace(module=m, body=b, spaces=own[0], row=own[1]))
        module = module._replace(spaces=spaces, row_members=members)
        items = _shifted(module.items, shift)
        hazards = append_rows(new.hazards, [i + shift for i in whole.hazards[slice(*module.hazards)]])
        if role != MOVES:
            outline = append_rows(new.outlines, whole.outlines[slice(*module.outline)])
            return module._replace(items=items, hazards=hazards, outline=outline, repeat=-1, role=role)
        for body in whole.bodies[slice(*module.bodies)]:
            floors = append_rows(new.floors, whole.floors[slice(*body.floors)])
            new.bodies.append(body._replace(module=m, items=_shifted(body.items, shift), floors=floors))
        free_areas = [
            rule._replace(floor_of=self.row.get(rule.floor_of, -1))
            for rule in whole.free_areas[slice(*module.free_areas)]
        ]
        return module._replace(
            items=items,
            hazards=hazards,
            bodies=(first_body, len(new.bodies)),
            zones=append_rows(new.zones, whole.zones[slice(*module.zones)]),
            free_areas=append_rows(new.free_areas, free_areas),
            pipe_rooms=self._renumbered(new.pipe_rooms, whole.pipe_rooms[slice(*module.pipe_rooms)]),
            edge_limits=self._renumbered(new.edge_limits, whole.edge_limits[slice(*module.edge_limits)]),
        )

    def _renumbered(self, table: list, rows: list) -> Rows:
        """Adds rows that each name an item."""
        return append_rows(table, [row._replace(item=self.row[row.item]) for row in rows])

    def _item(self, i: int) -> Item:
        whole, new, item = self.whole, self.problem, self.whole.items[i]
        moves = self._moves(i)
        links = [
            Link(self.row[link.other], *link[1:])
            for link in whole.links[slice(*item.links)]
            if moves or self._moves(link.other)
        ]
        separations = [
            separation._replace(other=self.row[separation.other])
            for separation in whole.separations[slice(*item.separations)]
            if moves or self._moves(separation.other)
        ]
        if self.through and i == self.through[0]:
            links.append(Link(self.row[self.through[1]], self.price, 0, 0, 0))
        return item._replace(
            group=self.group[item.group],
            knots=append_rows(new.knots, whole.knots[slice(*item.knots)]),
            options=append_rows(new.options, whole.options[slice(*item.options)] if moves else []),
            links=append_rows(new.links, links),
            separations=append_rows(new.separations, separations),
        )


def _shifted(rows: Rows, by: int) -> Rows:
    return (rows[0] + by, rows[1] + by) if rows[1] > rows[0] else (0, 0)
