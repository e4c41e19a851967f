"""What goes along with a selection: the rest of its stacks and rows."""

from plotplan.editor.state import Evaluated, Selection

_RULES = "stacks", "rows", "side_by_side"


def with_ties(now: Evaluated, selection: Selection, *, stacks: bool = True) -> Selection:
    """A stack or a row that is out of line does not move as one, or it could never be mended."""
    plant = now.plant
    astray = [{*violation.ids} for violation in now.violations if violation.rule in _RULES]
    ties = [{*tie} for tie in (*plant.all_rows, *(plant.stacks if stacks else ()))]
    ties = [tie for tie in ties if not any(pair <= tie for pair in astray)]
    items = {tag for tag in selection.items if plant.items[tag].module not in selection.modules}
    while reached := [tie for tie in ties if tie & items and not tie <= items]:
        items.update(*reached)
    return Selection(items=frozenset(items), modules=selection.modules)


def moved_with(now: Evaluated, selection: Selection) -> Selection:
    """A module all of whose items move goes along whole."""
    tied = with_ties(now, selection)
    homes = {str(now.plant.items[tag].module) for tag in tied.items}
    whole = {name for name in homes if now.layout[name].placements.keys() <= tied.items}
    items = (tag for tag in tied.items if now.plant.items[tag].module not in whole)
    return Selection(items=frozenset(items), modules=tied.modules | whole)
