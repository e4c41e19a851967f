from results import sample, site_sample
from results.site_sample import DOCUMENT

from plotplan.plant.schema import Plant
from plotplan.report.deliverables import render


def files_with(site, layout=None, **more):
    return render(
        sample.evaluation(layout or site_sample.layout(), Plant.model_validate(DOCUMENT | {"site": site} | more))
    )
