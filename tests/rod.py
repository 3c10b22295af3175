"""A small scheme with a closed form, for the tests of the commands, the cache and installing."""

import math
import time
from pathlib import Path

ROD = """\
param a = 1, N = 8, K = 10
grid x in [0, 1], cells N
time t in [0, 0.1], steps K
field u
initial u = sin(πx)
at boundary: u = 0
let r = aΔt/Δx²
step { (1 − r δx²) u[n+1] = u[n] }
"""


def amplitude(a=1.0, cells=8, steps=10):
    """sin(πx) is an eigenvector of δx², with eigenvalue −4 sin²(πΔx/2)."""
    r = a * 0.1 / steps * cells**2
    return (1 + 4 * r * math.sin(math.pi / (2 * cells)) ** 2) ** -steps


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def solver_of(process):
    """The id of the solver that this `fdsc run` has started, or None."""
    assert process.poll() is None, process.communicate()
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            number, name, _, parent, *_ = stat.read_text().split()
        except OSError:
            continue
        if name == "(fdsc-solver)" and int(parent) == process.pid:
            return int(number)
    return None
