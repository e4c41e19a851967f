"""What the process from which `forked.py` forks commands has already imported and loaded."""

import gc
from importlib import import_module

from plotplan_flows.services.prefect_settings import load_prefect

gc.disable()  # imports make many objects and hardly any garbage
load_prefect()
for name in (
    "plotplan_flows.cli.commands",
    "plotplan_flows.cli.serving",
    "plotplan_flows.flow",
    "plotplan_flows.publication",
    "plotplan_flows.services.cluster",
    "plotplan.report.deliverables",
    "plotplan.report.sheets.files",
    "plotplan.report.front",
    "plotplan.report.ifc.plant",
    "fastapi",
    "prefect.cli",
    "prefect.flow_engine",
    "prefect.runner",
    "distributed.cli.dask_scheduler",
    "distributed.cli.dask_worker",
    "pytest",  # multiprocessing imports the main script again in each child
):
    import_module(name)
stages = import_module("plotplan.stages")
stages.warm_up(stages.Options(), routes=True)
gc.freeze()
gc.enable()
