"""The command line of a standalone solver: params, the summary, and mistakes."""

import math
import os

import pytest
from solvers import PLANE, build, leave_empty_registration


@pytest.fixture
def plane(fdsc):
    return build(fdsc, PLANE)


def test_summary(plane):
    report = plane.json()
    assert (report["steps"], report["finished"], report["iterations"]) == (10, True, None)
    assert (report["t"], report["dt"]) == pytest.approx((1, 0.1))
    u = report["fields"]["u"]
    assert u.pop("shape") == [5, 4]
    expected = {"min": 11, "max": 42, "integral": 3 * 26.5, "error_max": 0, "error_l2": 0}
    assert u == pytest.approx(expected, abs=1e-12)
    lines = plane().stdout.splitlines()
    assert lines[0].startswith("5 × 4 points, 10 steps to t = 1, ")
    assert lines[1] == "u: min 11, max 42, integral 79.5"


def test_help_names_the_params(plane):
    text = plane("--help").stdout
    assert "params: Nx Ny M g φ0 θ" in text and "--checkpoint PATH" in text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/3", 1 / 3),
        ("2*pi", 2 * math.pi),
        ("2π", 2 * math.pi),
        ("sqrt(2)", math.sqrt(2)),
        ("√2/2", math.sqrt(2) / 2),
        ("-2^2", -4),
        ("2**3^2", 512),
        ("2^-2", 0.25),
        ("−1e-3 + .5", 0.499),
        ("1 - 2 - 3", -4),
        ("8/2/2*3", 6),
        ("3(1 + ½)²", 6.75),
        ("mod(3, -2) + atan2(1, 0)", math.pi / 2 - 1),
        ("2exp(1)", 2 * math.e),
    ],
)
def test_set_takes_a_constant_expression(plane, text, value):
    assert plane.json("--set", f"g={text}", "--set=M=1")["params"]["g"] == pytest.approx(value)


def test_a_param_follows_the_one_that_is_set(plane):
    assert plane.json("--set", "φ₀ = 3")["params"]["θ"] == 6


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--set nx=3", "did you mean `Nx`?"),
        ("--set theta=3", "did you mean `θ`?"),
        ("--set sigma=3", "the params are Nx, Ny, M, g, φ0, θ"),
        ("--set g", "NAME=VALUE"),
        ("--set g=", "a number is missing"),
        ("--set g=1/0", "divides by zero"),
        ("--set g=1e999", "not finite"),
        ("--set g=sqrt(-1)^0", "not finite"),
        ("--set g=nan", "only numbers"),
        ("--set g=0x10", "decimal"),
        ("--set g=0,5", "0.5"),
        ("--set g=1/2pi", "two ways"),
        ("--set g=2^1/2", "two ways"),
        ("--set g=2^2pi", "two ways"),
        ("--set g=(1", "`)` is missing"),
        ("--set g=2½", "left over"),
        pytest.param("--set g=" + "(" * 50000, "nested too deeply", id="brackets"),
        ("g=3", "put --set before"),
        ("--thread 2", "did you mean `--threads`?"),
        ("--threads 0", "whole number"),
        ("--every 1.5 --out u.npz", "whole number"),
        ("--every 2", "something to write"),
        ("--out", "needs a value"),
        ("--checkpoint --exact", "needs a value"),
        ("--exact=1", "takes no value"),
        ("--out u.txt", ".npy, .npz, .csv, .vti, .pvd"),
        ("--out u.npy", "--out u=u.npy"),
        ("--out U=u.npy", "did you mean `u`?"),
        ("--out u=a.npy --out v=./a.npy", "two purposes"),
        ("--out a.csv --resume a.csv", "two purposes"),
        ("--checkpoint scheme.fds", "a scheme's name"),
        ("--probe 0.5,2", "--probe-out"),
        ("--probe-out p.csv", "--probe X,Y\n"),
        ("--probe 0.5 --probe-out p.csv", "(x, y)"),
        ("--probe 0.5,0.5 --probe-out p.csv", "y is in [1, 4]"),
    ],
)
def test_mistakes_are_named(plane, words, said):
    done = plane(*words.split(), status=2)
    assert said in done.stderr and done.stdout == ""
    assert plane.files() == []


def test_an_error_is_json_whatever_bytes_it_quotes(plane):
    report = plane.json("--out", os.fsdecode(b'no "folder"\\\xff/u.npz'), status=3)
    assert report["status"] == 3 and 'no "folder"\\\ufffd/u.npz' in report["error"]


def test_a_bad_value_shows_its_place(plane):
    lines = plane.error(1, "--set", "Nx=0").splitlines()
    assert lines[0].startswith("scheme.fds:2:") and ": error: " in lines[0]
    assert any("grid x in [0, 1], cells Nx" in line for line in lines[1:])


def test_a_summary_that_cannot_be_written_fails_the_run(plane):
    done = plane.fdsc.execute("sh", "-c", '"$0" >/dev/full', plane.program, status=3)
    assert "cannot write the summary" in done.stderr


def test_what_a_killed_solver_left_does_not_kill_the_next_with_its_pid(plane):
    assert plane.json(preexec_fn=leave_empty_registration)["fields"]["u"]["max"] == pytest.approx(
        42
    )
