"""Makes the example `gas-survey`, a survey drawing and a workbook, from `configs/gas-plant.yaml`.

python docs/survey_example.py
"""

import math
from datetime import datetime
from pathlib import Path

import ezdxf
import shapely
import xlsxwriter
import yaml
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment

from plotplan.formats import tables
from plotplan.formats.checking.shape_checks import SHAPE_KEYS
from plotplan.formats.draft import Document, KeyPath
from plotplan.formats.measures.units import label
from plotplan.formats.writers.rows import rows_by_table, settings_of

CONFIGS = Path(__file__).parents[1] / "configs"
NAME = "gas-survey"
TITLE = "The gas plant as an equipment list, a line list and a survey drawing"
LAYERS = {
    "boundary": ["V-SITE-FENC"],
    "features": ["V-BLDG*", "V-STRC-TANK", "V-PIPE-TIE"],
    "roads": ["V-ROAD*"],
    "racks": ["V-STRC-RACK"],
}
LAYER_OF_TYPE = {
    "road": "V-ROAD-PVMT",
    "rack": "V-STRC-RACK",
    "tank": "V-STRC-TANK",
    "building": "V-BLDG-OTLN",
    "tie-in": "V-PIPE-TIE",
}
SHEET_TITLES = {tables.EQUIPMENT: "Equipment list", tables.LINES: "Line list"}
HEADERS = {
    tables.EQUIPMENT: {"id": "Tag", "name": "Description", "weight": "Operating weight"},
    tables.LINES: {"name": "Line no."},
}


def survey(site: Document) -> Drawing:
    cad = ezdxf.new("R2000", units=6)
    cad.header["$PDMODE"], cad.header["$PDSIZE"] = 3, 2
    space = cad.modelspace()
    space.add_lwpolyline(site["boundary"], close=True, dxfattribs={"layer": "V-SITE-FENC"})
    for feature in site["features"]:
        add_feature(cad, feature)
    add_clutter(cad, shapely.Polygon(site["boundary"]))
    for number, name in enumerate(sorted({entity.dxf.layer for entity in space})):
        cad.layers.add(name, color=1 + number % 8)
    cad.set_modelspace_vport(600, shapely.Polygon(site["boundary"]).centroid.coords[0])
    return cad


def add_feature(cad: Drawing, feature: Document) -> None:
    space, on_its_layer = cad.modelspace(), {"layer": LAYER_OF_TYPE[feature["type"]]}
    if path := feature.get("path"):
        space.add_lwpolyline(path, dxfattribs=on_its_layer | {"const_width": feature["width"]})
        line = shapely.LineString(path)
        for side in (-0.5, 0.5) if feature["type"] == "road" else ():
            kerb = line.offset_curve(side * feature["width"], join_style="mitre")
            space.add_lwpolyline(rounded(kerb), dxfattribs={"layer": "V-ROAD-CURB"})
        spot = line.interpolate(line.length / 3)
    elif outline := feature.get("outline"):
        space.add_lwpolyline(outline, close=True, dxfattribs=on_its_layer)
        space.add_hatch(color=9, dxfattribs={"layer": "V-BLDG-PATT"}).paths.add_polyline_path(outline)
        spot = shapely.Polygon(outline).centroid
    elif diameter := feature.get("diameter"):
        space.add_circle((feature["x"], feature["y"]), diameter / 2, dxfattribs=on_its_layer)
        spot = shapely.Point(feature["x"], feature["y"])
    else:
        space.add_point((feature["x"], feature["y"]), dxfattribs=on_its_layer)
        spot = shapely.Point(feature["x"], feature["y"] + 5)
    text = space.add_text(feature["id"], height=2.5, dxfattribs=on_its_layer)
    text.set_placement(rounded(spot)[0], align=TextEntityAlignment.MIDDLE_CENTER)


def add_clutter(cad: Drawing, fence: shapely.Polygon) -> None:
    """What a survey also shows, and plotplan leaves alone."""
    space, (west, south, east, north) = cad.modelspace(), map(round, fence.bounds)
    space.add_lwpolyline(rounded(fence.buffer(12, join_style="mitre").exterior), dxfattribs={"layer": "V-PROP-LINE"})
    for y in range(south, north, 100):
        contour = [(x, round(y + 18 * math.sin((x + y) / 70), 1)) for x in range(west, east + 40, 40)]
        space.add_lwpolyline(contour, dxfattribs={"layer": "V-TOPO-CONT"})
        for x in range(west + 60, east, 170):
            level = f"{41 + (y - south) / 100 + (x - west) / 2000:.2f}"
            space.add_text(level, height=2, dxfattribs={"layer": "V-TOPO-SPOT", "insert": (x, y + 40)})
    cad.blocks.new("TREE").add_circle((0, 0), 3)
    for step in range(4):
        space.add_blockref("TREE", (west + 9 * step, south + 70 - 14 * step), dxfattribs={"layer": "V-PLNT-TREE"})
    demolished = shapely.box(west + 220, south + 200, west + 240, south + 212).exterior
    space.add_lwpolyline(rounded(demolished), dxfattribs={"layer": "V-DEMO"})
    space.add_lwpolyline([(east, north - 30), (east, north), (east - 4, north - 10)], dxfattribs={"layer": "V-ANNO"})
    for words, at in (("N", (east - 2, north + 3)), ("SITE SURVEY, IN METRES", (east - 130, south))):
        space.add_text(words, height=6, dxfattribs={"layer": "V-ANNO", "insert": at})


def rounded(geometry: shapely.Geometry) -> list[tuple[float, float]]:
    return [(round(x, 3), round(y, 3)) for x, y in geometry.coords]


def without_what_is_drawn(plant: Document) -> Document:
    site = {key: value for key, value in plant["site"].items() if key != "boundary"}
    site["features"] = [
        {key: value for key, value in feature.items() if key not in (*SHAPE_KEYS, "crossable")}
        for feature in site["features"]
    ]
    return plant | {"site": {"drawing": f"{NAME}.dxf", "layers": LAYERS} | site}


def header(table: tables.Table, path: KeyPath) -> str:
    name = HEADERS.get(table, {}).get(path[0]) or " ".join(path).replace("_", " ").capitalize()
    return f"{name} ({label(unit, 'USD')})" if (unit := table.columns[path].unit) else name


def sheets(plant: Document) -> dict[str, list[list[object]]]:
    """Only the columns that are used, as in an engineer's own lists."""
    settings = [
        [".".join(path), value, label(tables.SETTING_NAMES.columns[path].unit, "USD")]
        for path, value in settings_of(plant).items()
    ]
    found, rows = {"Settings": [["Setting", "Value", "Unit"], *settings]}, rows_by_table(plant)
    for table in (table for table in tables.SHEETS if rows.get(table)):
        paths = [path for path in table.columns if any(path in row for row in rows[table])]
        cells = [[row.get(path) for path in paths] for row in rows[table]]
        found[SHEET_TITLES.get(table, table.title)] = [[header(table, path) for path in paths], *cells]
    return found


def write_workbook(plant: Document, path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"title": TITLE, "created": datetime(2026, 1, 1)})  # so that the bytes stay the same
        bold = book.add_format({"bold": True, "bottom": 1})
        for title, (headers, *rows) in sheets(plant).items():
            sheet = book.add_worksheet(title)
            sheet.write_row(0, 0, headers, bold)
            for number, row in enumerate(rows, 1):
                sheet.write_row(number, 0, [("no", "yes")[cell] if isinstance(cell, bool) else cell for cell in row])
            sheet.freeze_panes(1, 1)
            sheet.autofit()


if __name__ == "__main__":
    ezdxf.options.write_fixed_meta_data_for_testing = True  # no dates, so that the bytes stay the same
    gas_plant = yaml.safe_load((CONFIGS / "gas-plant.yaml").read_text(encoding="utf-8"))
    survey(gas_plant["site"]).saveas(CONFIGS / f"{NAME}.dxf")
    write_workbook(without_what_is_drawn(gas_plant), CONFIGS / f"{NAME}.xlsx")
