from functools import partial
from operator import methodcaller

import psutil
import pytest
from editor.editing import evaluated, small_layout, small_plant

from plotplan.editor.background import WORKER, Background, Task
from plotplan.editor.routes import Routes
from plotplan.errors import PlotplanError
from plotplan.layout.streets import Streets

UNTIL_STOPPED = methodcaller("is_stopped_within", 3600)


def test_a_worker_that_dies_fails_its_jobs_and_is_replaced():
    background, others = Background(), {*psutil.Process().children()}
    try:
        lost = background.submit(UNTIL_STOPPED)
        [worker] = {*psutil.Process().children()} - others
        assert WORKER in worker.cmdline()
        worker.kill()
        with pytest.raises(PlotplanError, match="worker process has ended"):
            lost.future.result()
        (task := background.submit(UNTIL_STOPPED)).stop()
        assert task.future.result() is True
    finally:
        background.close()


class Held:
    """Jobs end when the test says so."""

    def __init__(self):
        self.layouts, self.tasks, self.stopped = [], [], set()

    def submit(self, job):
        self.layouts.append(job.layout)
        self.tasks.append(Task(partial(self.stopped.add, len(self.tasks)), print))
        return self.tasks[-1]


def test_only_the_latest_layout_is_routed_and_none_gets_the_routes_of_another():
    first, second, third = (evaluated(small_plant(piping={}), small_layout(turns)) for turns in range(3))
    routes, streets = Routes(jobs := Held(), lambda: None), Streets()
    for layout in (first, second, third):
        routes.want(layout)
    assert (jobs.layouts, jobs.stopped) == ([first.layout], {0})
    jobs.tasks[0].future.set_result(streets)  # too late to be stopped
    assert (jobs.layouts, routes.of(third)) == ([first.layout, third.layout], None)
    routes.want(first)
    jobs.tasks[1].future.set_result(None)
    assert (routes.of(first), routes.of(third), len(jobs.tasks)) == (streets, None, 2)
