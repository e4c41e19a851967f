import io

import ezdxf
from results import sample, site_sample
from results.site_sample import DOCUMENT

from plotplan.plant.schema import Plant
from plotplan.report.deliverables import render


def read_dxf(files):
    return ezdxf.read(io.StringIO(files["plot-plan.dxf"].decode()))


def on(dxf, layer, kinds="*"):
    return list(dxf.modelspace().query(f"{kinds}[layer == '{layer}']"))


def files_with(site, layout=None, **more):
    return render(
        sample.evaluation(layout or site_sample.layout(), Plant.model_validate(DOCUMENT | {"site": site} | more))
    )
