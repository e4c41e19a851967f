"""What the user asks for: a plant, how to solve it, where, and where to put the results."""

from pydantic import Field

from plotplan.execution.options import Keep, Options


class Request(Options):
    plant: str
    out: str = "outputs"
    fresh: bool = False
    start_from: str | None = Field(None, min_length=1)
    keep: Keep | None = None
    keep_unchanged: bool = False
    workers: int | None = Field(None, ge=1, le=4096)
    scheduler: str | None = Field(None, min_length=1)
    publish: str | None = Field(None, min_length=1)
    skip_unchanged: bool = False

    @property
    def options(self) -> Options:
        return Options(**self.model_dump(include=set(Options.model_fields)))


def flag_of(key: str) -> str:
    return f"--{key.replace('_', '-')}"


DEFAULT = Request(plant="")
