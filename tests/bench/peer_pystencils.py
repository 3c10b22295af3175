"""pystencils with OpenMP on aligned arrays, with its own vectors or the C++ compiler's."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import peer
import pystencils as ps  # type: ignore[import-not-found]
from peer import Array, Formula, Problem, Stepper

LANES = 8  # doubles in a cache line


def aligned(start: Array, halo: int) -> Array:
    """A copy in which the first computed point of each row opens a cache line."""
    *outer, width = start.shape
    pitch = -(-width // LANES) * LANES
    count = int(np.prod(outer)) * pitch
    block = np.zeros(count + LANES)
    skip = -(block.ctypes.data // block.itemsize + halo) % LANES
    array = block[skip : skip + count].reshape(*outer, pitch)[..., :width]
    array[...] = start
    return array


class Scheme:
    def __init__(self, problem: Problem, *features: str) -> None:
        self.problem, self.features = problem, features
        first = next(iter(problem.initial.values()))
        names = [*problem.initial, *(f"next_{name}" for name in problem.initial)]
        stored = "stored fluxes" in features
        names += [*peer.FACES] * stored + ["old"] * (problem.name == "wave")
        self.arrays = {name: aligned(first, problem.halo) for name in names}
        if problem.courant is not None:
            self.arrays["courant"] = aligned(problem.courant, problem.halo)
        self.kernels = [self.kernel(peer.water_faces(self.read), (1, 0))] if stored else []
        if problem.name == "water":
            values = peer.water_step(self.read, stored)
        else:
            values = {"u": peer.scalar_step(problem, self.read)}
        halo = (problem.halo, problem.halo)
        self.kernels.append(self.kernel({f"next_{f}": v for f, v in values.items()}, halo))

    def read(self, name: str, offset: Sequence[int]) -> Formula:
        return ps.Field.create_generic(name, self.problem.dims, "float64", layout="c")[
            tuple(offset)
        ]

    def kernel(self, values: dict[str, Formula], halo: tuple[int, int]) -> Any:
        dims = self.problem.dims
        rules = [ps.Assignment(self.read(name, [0] * dims), v) for name, v in values.items()]
        config = ps.CreateKernelConfig(target=ps.Target.CurrentCPU, ghost_layers=[halo] * dims)
        config.cpu.openmp.enable = True
        config.cpu.vectorize.assume_inner_stride_one = True
        config.cpu.vectorize.enable = "vectors" in self.features
        if "streaming stores" in self.features:
            config.cpu.vectorize.assume_aligned = True
            config.cpu.vectorize.use_nontemporal_stores = True
        if "blocks" in self.features:
            config.cpu.loop_blocking = (64, 16, None)
        collection = ps.simp.sympy_cse(ps.AssignmentCollection(rules))
        return ps.create_kernel(collection, config).compile()

    def reflect(self) -> None:
        for field in peer.WATER:
            for axis, u in enumerate((self.arrays[field], self.arrays[field].T)):
                sign = peer.wall_sign(field, axis)
                u[0], u[-1] = sign * u[1], sign * u[-2]

    def __call__(self, steps: int) -> tuple[float, dict[str, Array]]:
        problem, arrays = self.problem, self.arrays
        older = ["old"] * (problem.name == "wave")
        turns = [[*older, name, f"next_{name}"] for name in problem.initial]
        for names, start in zip(turns, problem.initial.values(), strict=True):
            for name in names:
                arrays[name][...] = start
        began = time.perf_counter()
        for _ in range(steps):
            for kernel in self.kernels:
                kernel(**arrays)
            for names in turns:
                spent = arrays[names[0]]
                for name, later in zip(names, names[1:], strict=False):
                    arrays[name] = arrays[later]
                arrays[names[-1]] = spent
            if problem.name == "water":
                self.reflect()
        seconds = time.perf_counter() - began
        inner = (slice(problem.halo, -problem.halo),) * problem.dims
        return seconds, {name: arrays[name][inner] for name in problem.initial}


def settings(problem: Problem) -> dict[str, Callable[[], Stepper]]:
    choices: list[tuple[str, ...]] = [(), ("vectors",), ("vectors", "streaming stores")]
    if problem.name == "water":
        choices.append(("vectors", "stored fluxes"))
    if problem.dims == 3:
        choices += [("vectors", "blocks"), ("vectors", "streaming stores", "blocks")]
    return {", ".join(c) or "scalar source": partial(Scheme, problem, *c) for c in choices}


if __name__ == "__main__":
    peer.serve(settings)
