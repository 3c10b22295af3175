"""What must hold of any scheme, tried on seeded random ones. $FDSC_SEEDS asks for more of them."""

import os
import random

import numpy as np
import pytest
from random_schemes import Dense, Scheme

SEEDS = range(*map(int, os.environ.get("FDSC_SEEDS", "14").split(",")))
SMALL = {1: [1, 2, 3, 5, 12, 40], 2: [1, 2, 3, 4, 9, 13], 3: [1, 2, 3, 4, 9]}
# Enough points for several threads, tiles and steps in a pass.
LARGE = {
    1: [[30011], [70000]],
    2: [[131, 170], [40, 4100], [9, 3000], [700, 64], [2500, 5]],
    3: [[45, 70, 130], [150, 9, 20], [5, 120, 33]],
}


def build(fdsc, text, name, *options):
    fdsc("build", fdsc.write(text, f"{name}.fds"), "-o", fdsc.folder / name, *options)

    def run(*words):
        fdsc.execute(fdsc.folder / name, "--out", "u=u.npy", *words)
        return np.load(fdsc.folder / "u.npy")

    return run


def small_sizes(scheme, rng):
    while True:
        cells = [
            max(axis.least_cells(), rng.choice(SMALL[len(scheme.axes)])) for axis in scheme.axes
        ]
        if np.prod(np.add(cells, 3)) < 700:
            return cells


def assert_close(got, wanted, tolerance, context):
    assert np.abs(got - wanted).max() <= tolerance * max(1, np.abs(wanted).max()), context


@pytest.mark.parametrize("seed", SEEDS)
def test_a_scheme_means_its_dense_system_and_tuning_changes_nothing(fdsc, seed):
    scheme, rng = Scheme(seed), random.Random(seed)
    tuned, plain = (
        build(fdsc, scheme.text(), "tuned"),
        build(fdsc, scheme.text(), "plain", "--plain"),
    )
    tolerance = 1e-8 if scheme.form == "sum" else 1e-11
    for _ in range(4):
        cells = small_sizes(scheme, rng)
        wanted = Dense(scheme, cells).run()
        for solver in (tuned, plain):
            got = solver(*scheme.settings(cells), "--threads", str(rng.choice([1, 2, 3])))
            assert_close(got, wanted, tolerance, (cells, scheme.text()))
    for cells in rng.sample(LARGE[len(scheme.axes)], 1 if scheme.form == "sum" else 2):
        words = [
            *scheme.settings(cells),
            "--set",
            f"M={2 if scheme.form == 'sum' else rng.choice([7, 21])}",
        ]
        wanted, threads = plain(*words, "--threads", "1"), rng.choice([1, 2, 3, 5])
        got = tuned(*words, "--threads", str(threads))
        assert_close(got, wanted, 10 * tolerance, (cells, threads, scheme.text()))


@pytest.mark.parametrize(("seed", "form"), list(enumerate(["explicit", "line", "product"], 100)))
def test_scaling_an_equation_or_moving_its_terms_changes_nothing(fdsc, seed, form):
    scheme = Scheme(seed, 2, form)
    words = scheme.settings([11, 9])
    wanted = build(fdsc, scheme.text(), "as_written")(*words)
    rewritten = scheme.text(scale="(3 + sin(x y)) (1/Δt) ", moved=True)
    assert_close(build(fdsc, rewritten, "rewritten")(*words), wanted, 1e-12, rewritten)


@pytest.mark.parametrize(("seed", "form"), list(enumerate(["explicit", "line", "product"], 200)))
def test_swapping_the_axes_transposes_the_result(fdsc, seed, form):
    scheme = Scheme(seed, 3, form)
    # Ghost corners are filled in the order of the grids, so the stencil must read none.
    scheme.right = {(0, 0, 0): 0.3, (1, 0, 0): 0.2, (0, -1, 0): 0.1, (0, 0, 1): -0.15}
    if form == "product":
        for axis in scheme.axes[1:]:
            axis.kind, axis.sides = "periodic", []
    words = scheme.settings([11, 9, 14])
    wanted = build(fdsc, scheme.text(), "as_written")(*words)
    swapped = build(fdsc, scheme.text(order=[2, 0, 1]), "swapped")(*words)
    assert_close(swapped, wanted.transpose(2, 0, 1), 1e-12, scheme.text())


@pytest.mark.parametrize(
    ("seed", "dims", "form"), [(301, 2, "product"), (302, 3, "explicit"), (303, 3, "line")]
)
def test_large_grids_are_clean_under_sanitizers(fdsc, seed, dims, form):
    scheme = Scheme(seed, dims, form)
    checked = build(fdsc, scheme.text(), "checked", "--cflags", fdsc.sanitizers)
    plain = build(fdsc, scheme.text(), "plain", "--plain")
    for cells in [*LARGE[dims][:2], [axis.least_cells() for axis in scheme.axes]]:
        words = [*scheme.settings(cells), "--set", "M=5"]
        assert_close(checked(*words, "--threads", "3"), plain(*words), 1e-10, cells)
