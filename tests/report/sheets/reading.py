"""Reads the sheets back: the PDF with Poppler, the DXF's layouts with ezdxf, and their description itself."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import shapely

from plotplan.report.cad.marks import Dimension, Text
from plotplan.report.cad.plot_plan import model_of
from plotplan.report.sheets.changes import Changes, changes
from plotplan.report.sheets.lettering import box_of
from plotplan.report.sheets.sheet_set import sheet_set
from plotplan.results.run import Run

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")


def pdf_words(files):
    """For each page, each word with its box in millimetres."""
    done = subprocess.run(
        ["pdftotext", "-bbox", "-", "-"], input=files["plot-plan.pdf"], capture_output=True, check=True
    )
    return [
        [
            (word.text, shapely.box(*(float(word.get(key)) * 25.4 / 72 for key in ("xMin", "yMin", "xMax", "yMax"))))
            for word in page
        ]
        for page in ElementTree.fromstring(done.stdout).findall(".//{*}page")
    ]


def overlapping(words):
    tree = shapely.STRtree([box.buffer(-0.02) for _, box in words])
    return [(words[a][0], words[b][0]) for a, b in tree.query(tree.geometries, "intersects").T if a < b]


def layouts(dxf):
    return [dxf.layouts.get(name) for name in dxf.layouts.names_in_taborder()[1:]]


def viewports(layout):
    return [port for port in layout.viewports() if port.dxf.id > 1]


def written(layout):
    return [text.plain_text() for text in layout.query("TEXT")]


def described(tables, size=None, against=None):
    run = Run(tables)
    run.summary.sheet_size = size
    return sheet_set(run, model_of(run), changes(against, tables) if against else Changes())[1]


def texts(sheet):
    return [
        mark.text if isinstance(mark, Dimension) else mark for mark in sheet.marks if isinstance(mark, Text | Dimension)
    ]


def boxes(sheet):
    return [(text.words, shapely.Polygon(box_of(text).corners)) for text in texts(sheet)]
