"""Reports served runs that failed or crashed. It asks the server, since a run that was killed can say nothing."""

from contextlib import suppress
from uuid import UUID

import httpx
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter, LogFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort, LogSort

from plotplan_flows.console.terminal import notify

_LATEST = 20


class FailedRuns:
    """The runs of one deployment that fail after this object is made."""

    def __init__(self, client: SyncPrefectClient, deployment: UUID) -> None:
        self._client = client
        self._filter = FlowRunFilter.model_validate(
            {"deployment_id": {"any_": [deployment]}, "state": {"type": {"any_": ["FAILED", "CRASHED"]}}}
        )
        self._reported = {run.state_id for run in self._latest()}

    def report_new(self) -> None:
        with suppress(httpx.HTTPError):  # Prefect's runner decides whether the server is lost for good
            for run in reversed(self._latest()):
                if run.state_id not in self._reported:
                    notify(self._describe(run))
                    self._reported.add(run.state_id)

    def _latest(self) -> list[FlowRun]:
        return self._client.read_flow_runs(
            flow_run_filter=self._filter, sort=FlowRunSort.EXPECTED_START_TIME_DESC, limit=_LATEST
        )

    def _describe(self, run: FlowRun) -> str:
        assert run.state
        why = (run.state.message or "no cause is known").removeprefix("Flow run encountered an exception: ")
        if run.state.is_failed():
            return f"Run {run.name} failed: {why}"
        # The state has only an exit status. An error from before the flow began is in the logs.
        errors = LogFilter.model_validate({"flow_run_id": {"any_": [run.id]}, "level": {"ge_": 40}})
        logs = self._client.read_logs(errors, limit=_LATEST, sort=LogSort.TIMESTAMP_DESC)
        causes = [log.message.strip().splitlines()[-1] for log in logs if "Traceback" in log.message]
        return "\n  ".join([f"Run {run.name} crashed: {why}", *causes[:1]])
