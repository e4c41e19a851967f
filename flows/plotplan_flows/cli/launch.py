"""Starts a run or a sweep from the command line."""

from collections.abc import Sequence

from plotplan_flows.request import Request
from plotplan_flows.runs import Conductor, prepare, warm_cluster
from plotplan_flows.variants import Variant


def launch(request: Request, settings: Sequence[str] = (), *, direct: bool) -> None:
    if direct:
        conductor = Conductor(request, on_dask=request.scheduler is not None)
        conductor.sweep(settings) if settings else conductor.run()
        return
    from plotplan_flows.services.server import prefect_server

    variants = rehearse(request, settings)
    # The cluster gets ready while the server starts, and the flow then finds it like any other.
    with prefect_server() as connect, warm_cluster(request, variants) as cluster:
        from plotplan_flows.flow import lay_out, sweep

        connect()
        request = request.replace(scheduler=cluster.address)
        sweep(request, list(settings)) if settings else lay_out(**request.model_dump())


def rehearse(request: Request, settings: Sequence[str] = ()) -> list[Variant]:
    """The flow's own first checks, made before any server starts. Notices are left for the flow to give."""
    variants = prepare(request, settings, notify=lambda _: None)
    if request.scheduler:
        from plotplan_flows.services.cluster import open_cluster

        with open_cluster(request.scheduler) as cluster:
            cluster.check_those_present()
    return variants
