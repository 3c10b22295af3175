"""The explicit schemes once more, in a form that Devito and pystencils can both take.

A peer is started as `python peer_NAME.py SCHEME N M`. It tries its settings on a few steps and
keeps the fastest. Then each line on its input has it take M steps from the initial data, and print
the seconds and the answer as one line of JSON.
"""

import json
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Formula = Any  # a SymPy expression
Reader = Callable[[str, Sequence[int]], Formula]  # an array's value at an offset
# Takes so many steps from the initial data; gives the seconds, and the last level of each field.
Stepper = Callable[[int], tuple[float, dict[str, Array]]]

EIGHTH_ORDER = (-205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560)
WATER = ("h", "hu", "hv")
GRAVITY = 9.8
WATER_RATIO = 0.05  # Δt/Δx


@dataclass(frozen=True)
class Problem:
    """Arrays hold the points that a step computes, and `halo` more on each side."""

    name: str
    cells: int
    dims: int
    halo: int
    initial: dict[str, Array]
    courant: Array | None = None  # (cΔt/Δx)² of the wave


def make_problem(name: str, cells: int) -> Problem:
    if name == "water":
        centres = (np.arange(cells) + 0.5) / cells
        drop = np.exp(-60 * ((centres[:, None] - 0.35) ** 2 + (centres - 0.55) ** 2))
        h = np.pad(1 + 0.3 * drop, 1, mode="edge")
        return Problem(name, cells, 2, 1, {"h": h, "hu": 0 * h, "hv": 0 * h})
    dims = 2 if name == "heat2d" else 3
    axes = np.meshgrid(*[np.arange(1, cells) / cells] * dims, indexing="ij", sparse=True)
    mode = np.asarray(math.prod(np.sin(np.pi * axis) for axis in axes), dtype=np.float64)
    if name != "wave":
        return Problem(name, cells, dims, 1, {"u": np.pad(mode, 1)})
    x, y, z = axes
    speed = 1 + 0.25 * np.sin(5 * x * y * z + x)
    return Problem(name, cells, 3, 4, {"u": np.pad(mode**4, 4)}, np.pad((0.25 * speed) ** 2, 4))


def along(dims: int, axis: int, offset: int) -> list[int]:
    return [offset * (a == axis) for a in range(dims)]


def ring(read: Reader, dims: int, distance: int) -> Formula:
    """The sum of u over the points at this distance along any axis."""
    return sum(read("u", along(dims, a, d)) for a in range(dims) for d in (-distance, distance))


def scalar_step(problem: Problem, read: Reader) -> Formula:
    """The next u; the wave also reads "old" and "courant"."""
    dims = problem.dims
    here = [0] * dims
    if problem.name != "wave":
        return (1 - 0.2 * dims) * read("u", here) + 0.1 * ring(read, dims, 1)
    laplacian = dims * EIGHTH_ORDER[0] * read("u", here)
    laplacian += sum(EIGHTH_ORDER[d] * ring(read, dims, d) for d in range(1, 5))
    return 2 * read("u", here) - read("old", here) + read("courant", here) * laplacian


def flux(state: Sequence[Formula], axis: int) -> list[Formula]:
    h, momentum = state[0], state[1 + axis]
    carried = [momentum, state[1] * momentum / h, state[2] * momentum / h]
    carried[1 + axis] += GRAVITY / 2 * h * h
    return carried


def face_flux(read: Reader, axis: int, offset: int) -> list[Formula]:
    """The water's flux after half a step, on the low face of the cell at this offset."""
    low, high = ([read(f, along(2, axis, o)) for f in WATER] for o in (offset - 1, offset))
    parts = zip(low, high, flux(low, axis), flux(high, axis), strict=True)
    return flux([0.5 * (a + b) - WATER_RATIO / 2 * (fb - fa) for a, b, fa, fb in parts], axis)


FACES = tuple(f"{field}_flux{axis}" for axis in range(2) for field in WATER)


def water_faces(read: Reader) -> dict[str, Formula]:
    return dict(zip(FACES, face_flux(read, 0, 0) + face_flux(read, 1, 0), strict=True))


def water_step(read: Reader, stored: bool) -> dict[str, Formula]:
    """With the fluxes read from the arrays of FACES, or worked out anew for each cell."""

    def through(axis: int, offset: int) -> list[Formula]:
        if stored:
            return [read(f"{field}_flux{axis}", along(2, axis, offset)) for field in WATER]
        return face_flux(read, axis, offset)

    sides = zip(WATER, through(0, 1), through(0, 0), through(1, 1), through(1, 0), strict=True)
    return {f: read(f, [0, 0]) - WATER_RATIO * (e - w + n - s) for f, e, w, n, s in sides}


def wall_sign(field: str, axis: int) -> int:
    """A ghost cell is this times its neighbour."""
    return -1 if field == WATER[1 + axis] else 1


def answer(problem: Problem, level: Array) -> dict[str, float]:
    """As `fdsc run --json` gives it, from a level's computed points."""
    edge = [] if problem.name == "water" else [0.0]
    return {
        "min": min([float(level.min()), *edge]),
        "max": max([float(level.max()), *edge]),
        "integral": float(level.sum()) / problem.cells**problem.dims,
    }


def serve(settings: Callable[[Problem], dict[str, Callable[[], Stepper]]]) -> None:
    """`settings` names the ways to set the peer up."""
    problem, steps = make_problem(sys.argv[1], int(sys.argv[2])), int(sys.argv[3])
    few = max(2, steps // 8)
    tried = []
    for name, build in settings(problem).items():
        stepper = build()
        tried.append((min(stepper(few)[0] for _ in range(2)), name, stepper))
    _, name, stepper = min(tried, key=lambda trial: trial[0])
    del tried
    for _ in sys.stdin:
        seconds, levels = stepper(steps)
        fields = {field: answer(problem, level) for field, level in levels.items()}
        print(json.dumps({"seconds": seconds, "fields": fields, "setting": name}), flush=True)
