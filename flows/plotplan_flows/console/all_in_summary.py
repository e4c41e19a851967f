"""What the commands lead with for a plant with `piping` or roads: the all-in cost, and what it holds."""

from collections.abc import Sequence

from plotplan.layout.pipework import Rack
from plotplan.layout.pricing import Pricing
from plotplan.layout.roads import Road
from plotplan.layout.streets import Streets
from plotplan.plant.schema import Plant
from plotplan.results.bill import Bill
from plotplan.results.text import counted, number
from plotplan_flows.console.terminal import money, say, show, table


def has_streets(plant: Plant) -> bool:
    return bool(plant.piping or plant.site.roads)


def show_all_in(plant: Plant, pricing: Pricing, streets: Streets) -> None:
    if not has_streets(plant):
        return
    bill, pipework = Bill.of_layout(plant, pricing, streets), streets.pipework
    lines = f"as {'routed' if pipework else 'estimated'}, with pumping and hook-ups"
    if pipework and pipework.causes:
        lines += f"; {len(pipework.causes):,} without a route, as estimated"
    parts = [("  Lines", bill.lines, lines)]
    parts += [("  Racks", bill.racks, _extent(pipework.racks, bill.racks))] if pipework else []
    parts += [("  Roads", bill.roads, _extent(streets.roads, bill.roads))] if plant.site.roads else []
    parts += [("  Land", bill.land, "with floors"), ("  Protection", bill.protection, "")]
    parts = [("Money spent", bill.spent, ""), *parts, ("Expected loss", bill.expected_loss, "the probable damage")]
    rows = [[name, money(amount, bill.all_in), note] for name, amount, note in parts]
    show(table(["All-in cost", money(bill.all_in), plant.currency], rows, text_columns=(0, 2)))
    say()
    say("The all-in cost is money spent plus expected loss. The equipment's purchase is not in it.")
    say("The total below (total_cost) has the lines as estimated, and neither racks nor roads.")
    say()


def _extent(pieces: Sequence[Rack | Road], cost: float) -> str:
    if not pieces:
        return "none is new"
    metres = number(sum(piece.length for piece in pieces), 0)
    return f"{metres} m in {counted(len(pieces), 'piece')}{', without a price' * (not cost)}"
