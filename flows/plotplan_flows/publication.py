"""Loads stored runs into a database, and prints how many."""

from plotplan.execution.workers import in_thread
from plotplan.publishing.loading import publish
from plotplan.publishing.target import Target
from plotplan.results.folder import Folder
from plotplan.results.text import counted
from plotplan_flows.console.terminal import notify, say

_MOST_NAMED = 20


def publish_runs(out: str, target: Target) -> list[str]:
    """Gives the reasons why some runs could not be published."""
    # In a thread, because a call that waits for the database cannot be interrupted by Ctrl-C.
    done = in_thread(lambda: publish(Folder(out), target, notify)).result()
    say(f"Published {counted(done.loaded, 'run')} to {target}; {done.present:,} there already.")
    if not done.refused:
        return []
    more = ["…"] * (len(done.refused) > _MOST_NAMED)
    return [f"{counted(len(done.refused), 'run')} cannot be published:", *done.refused[:_MOST_NAMED], *more]
