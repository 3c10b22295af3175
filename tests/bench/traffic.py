"""What the busiest rank sends in a step: counted, and by a model that is fitted to the counts.

Halos go to each neighbour, and grow with the faces that a block shares. The ends of a sweep go to
every other rank along its axis, and back. Each count is a multiple of the one plus a multiple of
the other.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

Split = tuple[int, int, int]
BLOCK = 120  # cells on an axis that is cut; it decides how many steps share an exchange


def terms(figure: str, split: Split, cells: int) -> tuple[float, float]:
    """For the halos, and for the ends."""
    faces = [min(parts - 1, 2) for parts in split]
    if figure == "messages":
        return math.prod(1 + count for count in faces) - 1, sum(parts - 1 for parts in split)
    areas = [(cells + 1) ** 2 * parts / math.prod(split) for parts in split]
    sides = list(zip(split, faces, areas, strict=True))
    return (
        sum(count * area for _, count, area in sides),
        sum((1 - 1 / parts) * (count + 1) * area for parts, count, area in sides),
    )


@dataclass(frozen=True)
class Model:
    figure: str
    halos: float
    ends: float

    def predict(self, split: Split, cells: int) -> float:
        halos, ends = terms(self.figure, split, cells)
        return self.halos * halos + self.ends * ends


def fit(figure: str, counts: Sequence[tuple[Split, int, float]], sweeps: bool) -> Model:
    """By least squares of the relative errors. A count is a split, its cells and its figure."""
    rows = [
        [term / value for term in terms(figure, split, cells)] for split, cells, value in counts
    ]
    aa, ab, bb = (sum(row[i] * row[k] for row in rows) for i, k in ((0, 0), (0, 1), (1, 1)))
    a, b = (sum(row[i] for row in rows) for i in (0, 1))
    if not sweeps:
        return Model(figure, a / aa, 0)
    determinant = aa * bb - ab * ab
    return Model(figure, (a * bb - b * ab) / determinant, (b * aa - a * ab) / determinant)
