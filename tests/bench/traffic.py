"""What the busiest rank sends in a step, by a model that is fitted to counts.

The ends of a sweep go to every other rank along its axis, and back; that much follows from the
method. Halos go to each neighbour and grow with the faces that a block shares, but how often and
how thick depends on the passes, so their factor is fitted.
"""

import math
from collections.abc import Sequence

Split = tuple[int, int, int]
BLOCK = 120  # each rank has a cube of so many cells a side


def ends_sent(axis: int, parts: int, faces: int) -> float:
    """For a line: a rank's own ends to the ranks that solve them, and theirs back to them.

    Along the first axis an end is two rows. Along the others it is one, and each rank is also sent
    the end next to each of its own.
    """
    rows = (parts - 1) * faces + 2 * (parts - 1) - faces
    return (rows + 2 * (parts - 1) if axis else 2 * rows) / parts


def terms(figure: str, split: Split, sweeps: bool) -> tuple[float, float]:
    """The halos, but for their factor; and the ends."""
    faces = [min(parts - 1, 2) for parts in split]
    if figure == "messages":
        return math.prod(1 + n for n in faces) - 1, sweeps * sum(2 * (p - 1) for p in split)
    face = 8 * BLOCK**2
    # A sweep along the first axis has its rows at the seams sent too.
    halos = sum(faces) + sweeps * faces[0]
    return face * halos, face * sweeps * sum(map(ends_sent, range(3), split, faces))


def predict(figure: str, counts: Sequence[tuple[Split, float]], sweeps: bool, at: Split) -> float:
    """The factor is that of least squares."""
    rows = [(*terms(figure, split, sweeps), count) for split, count in counts]
    factor = sum(h * (count - e) for h, e, count in rows) / sum(h * h for h, _, _ in rows)
    halos, ends = terms(figure, at, sweeps)
    return factor * halos + ends
