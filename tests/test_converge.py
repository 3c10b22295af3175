"""`fdsc converge`. Expected errors are those of a single mode, in closed form."""

import numpy as np
import pytest

HEAT = """
    param N = 8, M = 8, a = 1
    grid x in [0, 1], {grid}
    time t in [0, 1/8], {time}
    field u
    pde u_t = a u_xx
    initial u = cos(2πx)
    {more}
    step {{ {step} }}
"""
EXACT = "exact u = exp(−4π² a t) cos(2πx)"
INSULATED = "at boundary: u_x = 0"
BACKWARD = "(1 − aΔt D2x) u[n+1] = u"
CRANK = "(1 − ½aΔt D2x) u[n+1] = (1 + ½aΔt D2x) u"
FORWARD = "u[n+1] = u + aΔt D2x u"


def heat(fdsc, grid="cells N, periodic", time="steps M", more=EXACT, step=BACKWARD):
    return fdsc.write(HEAT.format(grid=grid, time=time, more=more, step=step))


def backward(cells, steps, a=1):
    """The amplitude that the backward scheme ends with."""
    return (1 + a / (8 * steps) * 4 * cells**2 * np.sin(np.pi / cells) ** 2) ** -steps


def column(report, key):
    return [level[key] for level in report["levels"]]


def test_errors_against_the_exact_solution(fdsc):
    report = fdsc.json("converge", heat(fdsc), "--levels", "3", "--set", "a=1/2")
    errors = [backward(n, n, 0.5) - np.exp(-(np.pi**2) / 4) for n in (8, 16, 32)]
    assert column(report, "error_max") == pytest.approx(errors, rel=1e-9)
    assert column(report, "error_l2") == pytest.approx(np.array(errors) / np.sqrt(2), rel=1e-9)
    assert report["order_max"] == pytest.approx(np.log2(errors[1] / errors[2]))
    assert report["predicted_order"] == 1


@pytest.mark.parametrize(("only", "order"), [("time", 1), ("space", 2)])
def test_one_step_alone(fdsc, only, order):
    report = fdsc.json("converge", heat(fdsc), "--only", only)
    sizes = [(8, 8 << k) if only == "time" else (8 << k, 8) for k in range(5)]
    assert column(report, "error_max") == pytest.approx(-np.diff([backward(*s) for s in sizes]))
    assert report["order_max"] == pytest.approx(order, abs=0.1)
    assert report["predicted_order"] == order


def test_the_time_step_follows_its_formula(fdsc):
    report = fdsc.json("converge", heat(fdsc, time="step Δx²/4", step=FORWARD), "--levels", "3")
    assert column(report, "steps") == [32, 128, 512]
    assert report["order_max"] == pytest.approx(2, abs=0.05)
    assert report["predicted_order"] == 2


def test_an_unstable_level_is_named(fdsc):
    path = heat(fdsc, time="steps 32", step=FORWARD)
    assert "level 3, with 32 cells" in fdsc("converge", path, "--strict", status=1).stderr


@pytest.mark.parametrize(
    ("grid", "params", "ratio"),
    [("step h", "h = 1/N", "τ N/h"), ("cells P − 1", "P = 9", "τ (P − 1)²")],
)
def test_params_that_stand_for_the_steps_are_refined_too(fdsc, grid, params, ratio):
    more = f"param {params}, τ = 1/64; {EXACT}"
    path = heat(fdsc, f"{grid}, periodic", "step τ", more, f"(1 − a ({ratio}) δx²) u[n+1] = u")
    errors = [backward(n, n) - np.exp(-(np.pi**2) / 2) for n in (8, 16)]
    report = fdsc.json("converge", path, "--levels", "2")
    assert column(report, "error_max") == pytest.approx(errors)
    assert report["predicted_order"] == 1 and not report["diagnostics"]


def test_a_param_that_cannot_follow_is_reported(fdsc):
    path = heat(fdsc, time="steps N", step="(1 − (N/8) δx²) u[n+1] = u")
    assert "refined differently" in fdsc("converge", path, "--only", "time", status=1).stderr


@pytest.mark.parametrize("grid", ["cells 16", "cells 16, centred", "step 2/31, centred at 0"])
def test_successive_levels(fdsc, grid):
    report = fdsc.json("converge", heat(fdsc, grid, "steps 16", INSULATED, CRANK))
    assert report["compared_with"] == "finer" and len(report["levels"]) == 4
    assert report["order_max"] == pytest.approx(2, abs=0.03)
    assert report["order_l2"] == pytest.approx(2, abs=0.03)


def test_fields_staggered_in_space_and_time(fdsc):
    path = fdsc.write("""
        grid x[j] in [0, 2π], cells 16, periodic
        time t[n] in [0, 1], step Δx/π
        field E, H[n−½, j+½]
        initial E = sin(x + t), H = sin(x + t)
        step { H[n+½] = H[n−½] + Δt Dcx E; E[n+1] = E + Δt Dcx H[n+½] }
    """)
    fields = fdsc.json("converge", path, "--levels", "3")["fields"]
    assert [fields[name]["order_l2"] for name in "EH"] == pytest.approx([2, 2], abs=0.02)


def test_interpolation_keeps_a_high_order_in_a_steady_problem(fdsc):
    path = fdsc.write("""
        grid x in [0, 2π], cells 16, periodic, centred
        grid y in [0, 2π], cells 16, periodic
        field u
        solve { u = stencil(x, 1, −3..3) sin(x + y) }
    """)
    assert fdsc.json("converge", path, "--levels", "2")["order_l2"] == pytest.approx(6, abs=0.15)
    assert "steady" in fdsc("converge", path, "--only", "time", status=2).stderr


def test_a_step_that_varies(fdsc):
    path = heat(fdsc, time="step 1/(64 + maxof(u))")
    report = fdsc.json("converge", path, "--only", "time")
    assert report["order_max"] == pytest.approx(1, abs=0.1)


def test_loaded_data_cannot_be_refined(fdsc):
    np.save(fdsc.folder / "c.npy", np.ones(8))
    path = heat(fdsc, step='u[n+1] = load("c.npy") u')
    assert "c.npy" in fdsc("converge", path, status=1).stderr


@pytest.mark.parametrize(
    "words", ["--levels 1", "--levels x", "--levels 20 --set N=100000", "--only x", "--plot e.bmp"]
)
def test_bad_requests(fdsc, words):
    assert "error" in fdsc("converge", heat(fdsc), *words.split(), status=2).stderr
