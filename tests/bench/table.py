"""Rows of figures beside their targets, as Markdown."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from contenders import Contender

UNITS = {"rate": "G/s", "seconds": "s", "bytes": "bytes a step", "messages": "messages a step"}
HEADER = (
    "| work | fdsc | against | its figure | ratio | target | met |\n|---|---|---|---|---|---|---|"
)


def spread(values: Sequence[float]) -> str:
    low, middle, high = (f"{v:.3g}" for v in (min(values), median(values), max(values)))
    return middle if low == high else f"{middle} ({low}–{high})"


@dataclass(frozen=True)
class Row:
    """A figure of ours, or with `against` its ratio to the same figure of the fastest of those."""

    label: str
    ours: Contender
    against: Sequence[Contender] = ()
    figure: str = "rate"
    at_least: float | None = None
    at_most: float | None = None
    other: str = ""  # what to call the contender against, if not by its name

    def values(self, contender: Contender) -> list[float]:
        return [figures[self.figure] for figures in contender.rounds]

    def verdict(self, value: float) -> list[str]:
        if self.at_least is not None:
            return [f"≥ {self.at_least:g}", "yes" if value >= self.at_least else "**no**"]
        if self.at_most is not None:
            return [f"≤ {self.at_most:g}", "yes" if value <= self.at_most else "**no**"]
        return ["", ""]

    def cells(self) -> list[str]:
        if any(contender.failure for contender in (self.ours, *self.against)):
            return [self.label, "", "", "", "", "", "**failed**"]
        unit, judged = UNITS.get(self.figure, self.figure), self.values(self.ours)
        cells = [self.label, f"{spread(judged)} {unit}", "", "", ""]
        if self.against:
            best = min(self.against, key=lambda c: median(run["seconds"] for run in c.rounds))
            theirs = self.values(best)
            # Round by round, so that a slow spell of the machine falls on both sides.
            judged = [a / b for a, b in zip(judged, theirs, strict=True)]
            cells[2:] = [self.other or best.name, f"{spread(theirs)} {unit}", spread(judged)]
        return cells + self.verdict(median(judged))

    def __str__(self) -> str:
        return f"| {' | '.join(self.cells())} |"
