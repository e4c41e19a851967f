"""Starts a run or a sweep from the command line."""

from collections.abc import Sequence

from plotplan import compiling
from plotplan.faults import retried
from plotplan_flows.console.terminal import notify
from plotplan_flows.preparation import Prepared, prepare
from plotplan_flows.request import Request
from plotplan_flows.runs import Driver


def launch(request: Request, settings: Sequence[str] = (), *, direct: bool) -> None:
    if direct:
        driver = Driver(request, on_dask=request.scheduler is not None)
        driver.sweep(settings) if settings else driver.run()
        return
    if unchanged_since := preflight(request, settings).unchanged_since:  # not worth the start of a server
        Driver(request, on_dask=False).skip(unchanged_since)
        return
    compiling.start(["search"])  # it takes longest, so it gets a head start on the other groups
    from plotplan_flows.services.server import prefect_server

    # The compiler, the server and the cluster get ready side by side. The flow then finds it like any cluster.
    with prefect_server() as connect:
        from plotplan_flows.services.cluster import open_cluster

        with open_cluster(request.scheduler, request.workers) as cluster:
            from plotplan_flows.flow import lay_out, sweep

            connect()
            request = request.replace(scheduler=cluster.address)
            sweep(request, list(settings)) if settings else lay_out(**request.model_dump())


def preflight(request: Request, settings: Sequence[str] = ()) -> Prepared:
    """The flow's own first checks, made before any server starts. Notices are left for the flow to give."""
    prepared = retried(lambda: prepare(request, settings, notify=lambda _: None), notify)
    if request.scheduler and not prepared.unchanged_since:
        from plotplan_flows.services.cluster import open_cluster

        with open_cluster(request.scheduler) as cluster:
            cluster.check_connected_workers()
    return prepared
