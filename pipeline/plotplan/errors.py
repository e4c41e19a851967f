"""Failures that are explained to the user. Each carries its exit status."""


class PlotplanError(Exception):
    """A failure with a message that is fit to show as it is."""

    exit_status = 3


class InputError(PlotplanError):
    """Bad input or usage. `problems` lists everything wrong, each with its file, place and cause."""

    exit_status = 2

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class NoLayoutError(PlotplanError):
    """There is no legal layout to report."""

    exit_status = 1


class ImpossibleError(NoLayoutError):
    """It is proven that no layout satisfies the rules. The message names rules that conflict."""

    @classmethod
    def of(cls, conflicts: list[str], subject: str = "the rules") -> "ImpossibleError":
        return cls(f"Impossible: no layout satisfies {subject}." + "".join(f"\n  {conflict}" for conflict in conflicts))


class NotFoundInTimeError(NoLayoutError):
    """No legal layout was found, though one may exist."""

    @classmethod
    def of_partition(cls, what: str, conflicts: list[str]) -> "NotFoundInTimeError":
        """What the partition chose has failed, which proves nothing about the plant."""
        listed = "".join(f"\n  {conflict}" for conflict in conflicts)
        return cls(f"{what}:{listed}\nThe partition chose the modules. Others may do: try --modules or --module-size.")
