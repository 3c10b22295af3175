"""Devito with OpenMP and aggressive autotuning. The seconds are those of its own timers."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import devito  # type: ignore[import-not-found]
import numpy as np
import peer
from peer import Array, Formula, Problem, Stepper


class Scheme:
    def __init__(self, problem: Problem, options: dict[str, bool], stored: bool = False) -> None:
        self.problem = problem
        self.inner = next(iter(problem.initial.values())).shape[0] - 2 * problem.halo
        # The water has a face more than it has cells. What is computed for the extra cell is
        # replaced by the wall's ghost.
        count = self.inner + (problem.name == "water")
        self.grid = devito.Grid(shape=(count,) * problem.dims, dtype=np.float64)
        self.levels = 3 if problem.name == "wave" else 2
        self.arrays: dict[str, Any] = {}
        for name in problem.initial:
            self.declare(devito.TimeFunction, name, time_order=self.levels - 1)
        if problem.courant is not None:
            self.declare(devito.Function, "courant").data_with_halo[:] = problem.courant
        equations = self.water(stored) if problem.name == "water" else self.scalar()
        self.operator = devito.Operator(equations, opt=("advanced", dict(options)))
        self.tuned: dict[str, int] = {}
        self.reset()
        arguments = self.operator.arguments(
            time_m=0, time_M=50, autotune=("aggressive", "destructive")
        )
        self.tuned = {name: size for name, size in arguments.items() if name.endswith("_blk0_size")}

    def declare(self, kind: Any, name: str, **more: int) -> Any:
        self.arrays[name] = kind(name=name, grid=self.grid, space_order=self.problem.halo, **more)
        return self.arrays[name]

    def read(self, name: str, offset: Sequence[int]) -> Formula:
        array = self.arrays["u"].backward if name == "old" else self.arrays[name]
        for axis, steps in zip(self.grid.dimensions, offset, strict=True):
            array = array.subs(axis, axis + steps * axis.spacing)
        return array

    def scalar(self) -> list[Formula]:
        return [devito.Eq(self.arrays["u"].forward, peer.scalar_step(self.problem, self.read))]

    def water(self, stored: bool) -> list[Formula]:
        faces = peer.water_faces(self.read) if stored else {}
        equations = [devito.Eq(self.declare(devito.Function, f), v) for f, v in faces.items()]
        for field, value in peer.water_step(self.read, stored).items():
            equations.append(devito.Eq(self.arrays[field].forward, value))
        after, (x, y) = self.grid.stepping_dim + 1, self.grid.dimensions
        walls = ((-1, 0), (self.inner, self.inner - 1))
        for field in peer.WATER:
            u, sign = self.arrays[field], partial(peer.wall_sign, field)
            equations += [devito.Eq(u[after, g, y], sign(0) * u[after, i, y]) for g, i in walls]
        for field in peer.WATER:
            u, sign = self.arrays[field], partial(peer.wall_sign, field)
            equations += [devito.Eq(u[after, x, g], sign(1) * u[after, x, i]) for g, i in walls]
        return equations

    def reset(self) -> None:
        for name, start in self.problem.initial.items():
            extra = self.grid.shape[0] - self.inner
            padded = np.pad(start, (0, extra), mode="edge") if extra else start
            self.arrays[name].data_with_halo[:] = padded[None]

    def __call__(self, steps: int) -> tuple[float, dict[str, Array]]:
        self.reset()
        summary = self.operator.apply(time_m=0, time_M=steps - 1, **self.tuned)
        last = (steps % self.levels, *[slice(self.inner)] * self.problem.dims)
        levels = {name: np.asarray(self.arrays[name].data[last]) for name in self.problem.initial}
        return sum(section.time for section in summary.values()), levels


def settings(problem: Problem) -> dict[str, Callable[[], Stepper]]:
    if problem.name == "water":
        return {
            "one loop": partial(Scheme, problem, {}),
            "stored fluxes": partial(Scheme, problem, {}, stored=True),
        }
    if problem.dims == 3:
        return {"outer axes blocked": partial(Scheme, problem, {})}
    return {
        "no blocks": partial(Scheme, problem, {}),
        "both axes blocked": partial(Scheme, problem, {"blockinner": True}),
    }


if __name__ == "__main__":
    devito.configuration["language"] = "openmp"
    devito.configuration["log-level"] = "ERROR"
    peer.serve(settings)
