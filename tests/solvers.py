"""Standalone solvers for the tests of their command line, built under the sanitizers."""

import os
from pathlib import Path

from conftest import SANITIZERS, parse_json

# u = x + 10y + t, and v = xy·gⁿ. Nothing is symmetric, so a transposed file shows.
PLANE = """
    param Nx = 4, Ny = 3, M = 10, g = 2, φ0 = 0, θ = 2φ0
    grid x in [0, 1], cells Nx
    grid y in [1, 4], cells Ny
    time t in [0, 1], steps M
    field u, v
    initial u = x + 10y + θ, v = x y
    exact u = x + 10y + t, v = x
    step { u[n+1] = u + Δt; v[n+1] = g v }
"""

# Yee's grid: H lies half a step from E in space and in time.
STAGGERED = """
    param N = 8, M = 40
    grid x[j] in [0, 1], cells N
    time t in [0, 1], steps M
    field E, H[n−½, j+½]
    initial E = sin(πx), H = cos(πx) sin(πt)
    at boundary: E = 0
    step { H[n+½] = H[n−½] + Δt Dcx E; E[n+1] = E + Δt Dcx H[n+½] }
"""


class Solver:
    """A built solver, run in the folder of the test at hand."""

    def __init__(self, fdsc, program):
        self.fdsc = fdsc
        self.program = program
        self.folder = fdsc.folder

    def __call__(self, *words, **more):
        return self.fdsc.execute(self.program, *words, **more)

    def json(self, *words, **more):
        return parse_json(self("--json", *words, **more).stdout)

    def error(self, status, *words, **more):
        return self(*words, status=status, **more).stderr

    def files(self):
        """What is in the folder, hidden files too, besides the scheme and the solver."""
        names = {path.name for path in self.folder.iterdir()}
        return sorted(names - {"scheme.fds", self.program.name})


# Those of test_cases.py, so that the runtime is compiled once for both.
FLAGS = f"--cflags={SANITIZERS}"
BUILT = {}


def build(fdsc, text, *options):
    """Each scheme is built once, in a folder that outlives the test."""
    if (text, options) not in BUILT:
        folder = fdsc.folder.parent / f"solver-{len(BUILT)}"
        folder.mkdir()
        (folder / "scheme.fds").write_bytes(fdsc.write(text).read_bytes())
        fdsc("build", "scheme.fds", "-o", "solver", FLAGS, *options, cwd=folder)
        BUILT[text, options] = folder / "solver"
    return Solver(fdsc, BUILT[text, options])


def leave_empty_registration():
    """As LLVM's OpenMP does if it is killed while it starts. For `preexec_fn`."""
    Path(f"/dev/shm/__KMP_REGISTERED_LIB_{os.getpid()}_{os.getuid()}").write_bytes(b"")
