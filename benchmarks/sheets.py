"""CPU time of the sheets, in the DXF and as a PDF: for stored runs, and for made-up plants of growing size.

The peer is ezdxf's drawing add-on with matplotlib, which only plots the finished DXF's layouts to a PDF.
"""

import argparse
import io
import sys
import time
from pathlib import Path

import ezdxf
from ezdxf.addons.drawing import Frontend, RenderContext
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from matplotlib.figure import Figure

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from report.sheets.crowds import crowd

from plotplan.report.cad.plot_plan import plot_plan
from plotplan.report.sheets.files import sheet_files
from plotplan.results.folder import Folder
from plotplan.results.run import Run

MOST_FOR_THE_PEER = 15  # sheets


def timed(work):
    began = time.process_time()
    return work(), time.process_time() - began


def peer(dxf):
    document = ezdxf.read(io.StringIO(dxf.decode()))

    def plot():
        for name in document.layouts.names_in_taborder()[1:]:
            backend = MatplotlibBackend((figure := Figure()).add_axes((0, 0, 1, 1)), adjust_figure=False)
            Frontend(RenderContext(document), backend).draw_layout(document.layouts.get(name))
            figure.savefig(io.BytesIO(), format="pdf")

    return timed(plot)[1]


def row(name, tables):
    run = Run(tables)
    files, seconds = timed(lambda: sheet_files(run, tables, None))
    _, without = timed(lambda: plot_plan(run))
    sheets, items = files["plot-plan.pdf"].count(b"/Type /Page\n"), len(run.items)
    ratio = f"{seconds / peer(files['plot-plan.dxf']):.2f}" if sheets <= MOST_FOR_THE_PEER else ""
    print(f"| {name} | {items:,} | {sheets} | {seconds:.1f} | {1000 * seconds / items:.0f} | {ratio} | {without:.1f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", nargs="*", help="the latest run of each is drawn")
    parser.add_argument("--modules", type=int, nargs="*", default=[10, 60, 300], help="of eight items each")
    given = parser.parse_args()
    print("| Plant | Items | Sheets | CPU, s | Per item, ms | To the peer | The DXF without sheets, s |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for out in given.out:
        tables = Folder(out).read()
        row(tables["runs"]["plant"][0].as_py(), tables)
    for count in given.modules:
        row(f"{count} modules", crowd(count, 4, 2))
