"""Nominal sizes as line lists spell them, and the headers that they stand under."""

import csv
import datetime
import io
import json
from pathlib import Path

import pytest
from plants import item

from plotplan.formats.convert import convert
from plotplan.plant import sizes
from plotplan.plant.schema import Plant

CASES = Path(__file__).parents[3] / "data" / "cases"
PLANT = {
    "structure": {"floors": 1, "floor_height": 5, "min_gap": 9},
    "equipment": [item("A"), item("B")],
    "piping": {},
}


def pairs(spellings):
    return [(size, inches) for inches, listed in spellings.items() for size in listed.split("|")]


@pytest.mark.parametrize(
    ("size", "inches"),
    pairs(
        {
            0.125: "1/8|DN6",
            0.5: '1/2|½"|0,5|NPS .5|15A|1/2B|15 NB|1/2" SCH 160',
            0.75: "3/4|3/4 in.|20A|0,75|3/4''",
            1.25: '1 1/4|1,25|1.250"|32A',
            1.5: '1 1/2|1-1/2B|1_1/2|1"1/2|1,500 in|1,50|40A|1 1/2" XS|DN40 (1-1/2")|1–1/2',
            6: '150A|6B|NB150|NB 6|150 N.B.|6" NB|Ø6"|6" dia.|6-inch|6.000|6,0|150.0|6" x 6"|NW 150|6 Zoll'
            '|6" SCH 40|6"-Sch.80S|6 S40|6" x sch 40|6" (STD)|DN150 PN16|6"-150#|6" CL300 CS|150A SCH40'
            '|DN150 (6")|6" (DN150)|6"/150|150 (6)|6 in [150 mm]|150A(6B)|NPS 6 DN 150',
            20: '20"|DN500|500 (20")',
            60: "DN 1,500|DN1.500|1,500 mm",
        }
    ),
)
def test_one_size(size, inches):
    assert sizes.read(size) == (inches, "")


@pytest.mark.parametrize(
    ("size", "inches"),
    pairs(
        {
            0.75: '3/4x1/2|1/2"/3/4"|1/2, 3/4|20/15',
            1.5: '1-1/2"x1"|1 x 1 1/2|11/2x1|1,5x1|40x25',
            2: '2"/3/4"|2 x 1/2|1-2',
            3: "3/2",
            4: "2/4|4/2|2,3,4|3-4",
            6: '6"x4"|6X4|6 × 4 in|6/4|4, 6|4,6|4;6|4 & 6|4 and 6|4 to 6|4~6|4\n6|6"(4")|6Bx4B|6"x4" SCH 40'
            '|DN150/100|DN100xDN150|150Ax100A|100,150|150x100|DN150x100 (6"x4")',
            8: "6/8|8/6|4/8|4/6/8|NPS 6/8",
            12: "12/8|8/10/12",
            20: "20x16",
            36: '36x8|8"x36"',
        }
    ),
)
def test_several_sizes_give_the_largest(size, inches):
    assert sizes.read(size).inches == inches
    assert sizes.read(size).notice.startswith(f"is read as {sizes.label(inches)}, the largest of its ")


@pytest.mark.parametrize(("size", "inches"), pairs({1.25: "11/4|5/4", 1.5: '11/2|11/2"|1.500|40NB', 2.5: "21/2"}))
def test_a_likely_reading_is_told(size, inches):
    assert sizes.read(size) == (inches, f"is read as {sizes.label(inches)}")


@pytest.mark.parametrize(
    ("size", "cause"),
    pairs(
        {
            "may be 1-1/2 in or DN1500": "1,500",
            "may be one size or several": '2/3/4|1/2/3|1/1/2|3 / 4|1 & 1/2|2,1/2|1"-1/2"|1,5,2',
            "may be inches or DN": '20|40x20|DN6"|20 SCH 40',
            "one size in inches and another as DN": 'DN150 (8")|6" x DN100',
            "may be inches, DN or a schedule": '6"-40|2" 80|6/40|6" x 100|150x4"',
            "looks like a date": "4-Mar|02-Jan|Jan-02|01. Mai|1/1/2002|3/4/24|2024-03-04 00:00:00|45355|3월 4일",
            "is not a standard": "5/8|3/16|2 3/4|4,5|48,3|60.3x3.91|50x3|6/7|160A",
            "is not a nominal size": 'SCH 40|150#|6"-P-1001|6 ft|6 or so|6x|x|6 bar',
        }
    ),
)
def test_what_is_ambiguous_or_no_size_is_refused(size, cause):
    with pytest.raises(ValueError, match=cause):
        sizes.read(size)


@pytest.mark.parametrize("size", ["1,500", "2,000", "NPS 6/8", "6/8", "7/2", "2 4/8", '1-2/4"', "1 0/2", "1.1/2"])
def test_a_plant_that_an_earlier_release_stored_still_opens(size):
    line = {"from": "A", "to": "B", "size": size, "pipe_cost": 50, "diameter": 0.02667}
    [opened] = Plant.model_validate_json(json.dumps(PLANT | {"connections": [line]})).connections
    assert (opened.size, opened.pipe_cost, opened.diameter) == (size, 50, 0.02667)
    assert sizes.inches_or_none(size)


@pytest.mark.parametrize(
    ("name", "lines", "told"),
    [
        (
            "two-sizes",
            [("V-1", "P-1", 0.219075, 700)],
            ["line 2, column B (Size): connection V-1 to P-1, size: '6/8' is read as 8 in, the largest of its 2 sizes"],
        ),
        (
            "size-spellings",
            [("V-1", "P-1", 0.168275, 700), ("P-1", "V-1", 0.04826, 120)],
            [
                "line 2, column B (Size): connection V-1 to P-1, size: '4, 6' "
                "is read as 6 in, the largest of its 2 sizes",
                "line 3, column B (Size): connection P-1 to V-1, size: '11/2' is read as 1-1/2 in",
            ],
        ),
        ("line-from", [("V-1", "P-1", 0.1143, 300)], []),
    ],
)
def test_lists_that_were_misread_or_refused(load, notices, name, lines, told):
    plant = load(CASES / f"{name}.yaml")
    assert [(line.source, line.target, line.diameter, line.pipe_cost) for line in plant.connections] == lines
    assert notices == [f"{CASES / name}.csv, {text}" for text in told]


@pytest.fixture
def listed(write):
    def listed(header, *cells, delimiter=","):
        text = io.StringIO()
        rows = [["From", "To", "Pipe cost", header], *(["A", "B", 1, cell] for cell in cells)]
        csv.writer(text, delimiter=delimiter).writerows(rows)
        write("lines.csv", text.getvalue())
        return write("plant.json", json.dumps(PLANT | {"connections": "lines.csv"}))

    return listed


@pytest.mark.parametrize(
    ("header", "cell", "inches"),
    [
        *((header, "6", 6) for header in ("Nom. Size", "NomDia", "Nominal Pipe Size", "Dia", "Pipe Dia.", "Size (NB)")),
        *((header, "20", 20) for header in ("Dia (in)", "Nom. Dia. (in.)", "Line NPS", "NomSize_in", 'Dia (")')),
        *((header, "20", 0.75) for header in ("Dia (mm)", "Nom. size [mm]", "Size (mm NB)", "Pipe DN")),
        ("NPS", "40x20", 40),
        ("NPS", "20 SCH 40", 20),
        ("NPS", "DN150", 6),
        ("DN", "40/20", 1.5),
        ("DN", "1,500", 60),
    ],
)
def test_a_header_gives_the_unit_of_bare_numbers(listed, load, header, cell, inches):
    assert sizes.inches(load(listed(header, cell)).connections[0].size) == inches


def test_so_does_a_row_of_units(listed, write, load):
    plant = listed("Size")
    write("lines.csv", "From,To,Pipe cost,Size\n,,,mm\nA,B,1,10")
    assert sizes.inches(load(plant).connections[0].size) == 0.375


def test_one_notice_for_each_spelling(listed, load, notices):
    load(listed("Size", "6/8", "4", "6/8", "6/8"))
    assert [notice.partition("size: ")[2] for notice in notices] == [
        "'6/8' is read as 8 in, the largest of its 2 sizes; likewise 2 more"
    ]


def test_a_size_that_may_have_thousands_is_refused_with_its_place(listed, write, problems):
    cause = "may be 1-1/2 in or DN1500; write one of those"
    place = "lines.csv, line 2, column D (Size): connection A to B, size:"
    assert problems(plant := listed("Size", "1,500")) == [f"{place} '1,500' {cause}"]
    write("lines.csv", "From;To;Pipe cost;Size\nA;B;2,5;1.500")
    assert problems(plant) == [f"{place} '1.500' {cause}"]


@pytest.mark.parametrize("header", ["Size", "NPS", "Dia (mm)"])
def test_a_size_that_became_a_date_is_not_lost(workbook, write, problems, header):
    workbook(Lines=[["From", "To", "Pipe cost", header], ["A", "B", 1, datetime.date(2024, 3, 4)]])
    [problem] = problems(write("plant.json", json.dumps(PLANT | {"connections": "plant.xlsx"})))
    assert f"row 2, column D ({header}): connection A to B, size: is a date or time, 2024-03-04; format" in problem


def test_a_workbook_keeps_the_spelling(listed, load):
    convert(source := listed("Size", "6/8", "11/2", "1.500"), Path("out.xlsx"), notify=len)
    assert load("out.xlsx").connections == load(source).connections
