"""A routed plant at survey coordinates, with sizes, awkward names, and a last line that has no route."""

from dataclasses import replace
from functools import cache

from piped import crowded, routed
from results import sample

from plotplan.layout.streets import Streets
from plotplan.plant.schema import Plant


@cache
def outcome():
    plant, layout = crowded(0, 1.5, lines=6)
    keys = plant.model_dump(mode="json", exclude_defaults=True)
    keys["connections"][0] |= {"size": "DN150", "diameter": None, "name": sample.MARKUP, "class": "CS"}
    keys["connections"][0] |= {"service": "Gas", "attributes": {"Area": 100, sample.FORMULA: sample.MARKUP}}
    keys["connections"][1] |= {"size": '6"', "diameter": None, "name": sample.KOREAN, "class": "cs"}
    keys["connections"].append({"from": "tank", "to": "a0", "pipe_cost": 9, "gravity": True})
    for item in keys["equipment"]:
        item |= {"module": item["module"].replace("b", sample.FORMULA), "type": "pump", "name": sample.MARKUP + "'\\"}
    keys["site"]["features"][1]["type"] = "tank"
    keys["connections"].insert(-1, {"from": "b0", "to": "tank", "pipe_cost": 9, "size": "12 in"})
    keys["connections"][-2] |= {"class": sample.FORMULA, "insulation": 0.04, "attributes": {"Area": "007"}}
    keys["equipment"][0] |= {"weight": 1500, "cost": 9000, "attributes": {"Vendor": sample.KOREAN, "Duty (kW)": 7.5}}
    keys["site"]["features"][1]["attributes"] = {"Owner": "@home"}
    keys |= {"name": "piped", "prices": {"hook_up": 70}, "piping": {"rack": {"cost": 100}}}
    plant, layout = (
        Plant.model_validate(keys),
        {name.replace("b", sample.FORMULA): each for name, each in layout.items()},
    )
    return replace(sample.outcome(plant, layout), streets=Streets(routed(plant, layout)))
