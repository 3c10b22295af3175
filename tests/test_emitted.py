"""The C that fdsc writes: the samples in generated/, its style, and what the tuning does to it."""

import os
import re
import unicodedata

import pytest
from conftest import ROOT

SAMPLES = {
    "peaceman_rachford.c": ("schemes/diffusion/peaceman_rachford.fds",),
    "peaceman_rachford_plain.c": ("schemes/diffusion/peaceman_rachford.fds", "--plain"),
    "lax_wendroff.c": ("schemes/advection/lax_wendroff.fds",),
    "euler_lax_wendroff.c": ("schemes/nonlinear/euler_lax_wendroff.fds",),
}
SCHEMES = sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("schemes/*/*.fds"))
SQUARE = """
    grid x[j] in [0, 1], cells 8, periodic
    grid y[k] in [0, 1], cells 8, periodic
    time t in [0, 0.01], steps 4
    field u
    initial u = 2 + sin(2πx)
"""


def emitted(fdsc, *words):
    fdsc("emit", *words, "-o", fdsc.folder / "out", cwd=ROOT)
    return (fdsc.folder / "out" / "solver.c").read_text()


def function(code, name):
    return re.search(rf"^static [^\n]*\b{name}\(.*?^}}$", code, re.M | re.S)[0]


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_current(fdsc, name):
    """FDSC_RENEW=1 writes them anew."""
    code, path = emitted(fdsc, *SAMPLES[name]), ROOT / "generated" / name
    if os.environ.get("FDSC_RENEW"):
        path.write_text(code)
    assert code == path.read_text()


def test_lines_are_short_and_compilers_find_nothing_to_warn_of(fdsc):
    files = []
    for number, scheme in enumerate(SCHEMES):
        code = emitted(fdsc, scheme, *["--plain"] * (number % 4 == 3))
        widest = max(code.splitlines(), key=len)
        assert len(unicodedata.normalize("NFC", widest)) <= 100, (scheme, widest)
        files.append(fdsc.write(code, f"{number}.c"))
    for compiler in ("clang", "gcc"):
        flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "-I", ROOT / "runtime"]
        fdsc.execute(compiler, *flags, *files)


def test_a_separable_source_costs_no_call_in_the_loop(fdsc):
    path = fdsc.write(
        SQUARE + "step { u[n+1] = u + Δt (D2x u + exp(−t) sin(πx) cos(x y) sin(y − t)) }"
    )
    loop = function(emitted(fdsc, path), "find_u_new")
    assert not re.search(r"\b(exp|sin|cos)\(|/", re.sub("//.*", "", loop)), loop
    assert fdsc.field(path) == pytest.approx(fdsc.field(path, "u", "--plain"), abs=1e-14)


def test_a_flux_is_computed_once_a_point(fdsc):
    path = fdsc.write(SQUARE + "let f = log(u)/u\nstep { u[n+1] = u − Δt (D₀x f + D₀y f) }")
    assert len(re.findall(r"= log\(|\(log\(", emitted(fdsc, path))) == 1
    assert (
        "`f` is read at several offsets, and computed once a point"
        in fdsc.json("explain", path)["tuning"]
    )
    assert fdsc.field(path) == pytest.approx(fdsc.field(path, "u", "--plain"), abs=1e-14)


def test_explain_gives_factors_weights_and_stage_rules(fdsc):
    first, second = fdsc.json("explain", ROOT / SAMPLES["peaceman_rachford.c"][0])["step"]
    assert first["solver"].startswith("tridiagonal sweeps along x")
    assert second["solver"].startswith("tridiagonal sweeps along y")
    ratio = 0.002 * 64**2
    assert sorted(tap["value"] for tap in first["left"]) == pytest.approx(
        [-ratio / 2, -ratio / 2, 1 + ratio]
    )
    assert [(side["side"], side["stage_rule"]) for side in first["boundary"]] == [
        ("x = 0", 2),
        ("x = 1", 2),
    ]


@pytest.mark.parametrize(
    ("conductivity", "plain", "factoring"),
    [
        ("1 + x", [], "factored once for all lines"),
        ("1 + x", ["--plain"], "factored once for all lines"),
        ("1 + x y", [], "each line factored in each step"),
        ("1 + x y", ["--plain"], "each line factored in each step"),
        ("1 + t", [], "factored in each step for all lines"),
    ],
)
def test_explain_says_how_often_lines_are_factored(fdsc, conductivity, plain, factoring):
    path = fdsc.write(SQUARE + f"step {{ (1 − Δt ({conductivity}) D2x) u[n+1] = u[n] }}")
    assert fdsc.json("explain", path, *plain)["step"][0]["solver"].endswith(f"x, {factoring}")


@pytest.mark.parametrize("threads", ["1", "2"])
@pytest.mark.parametrize("plain", [[], ["--plain"]])
def test_an_overflow_is_reported_at_its_own_step(fdsc, threads, plain):
    """1e7^45 is the first power beyond the largest double, and lies inside a pass of many steps."""
    text = (
        SQUARE.replace("cells 8", "cells 400")
        .replace("steps 4", "steps 100")
        .replace("2 + sin(2πx)", "1")
    )
    path = fdsc.write(text + "step { u[n+1] = 1e7 (½u[j+1] + ½u[k−1]) }")
    assert (
        "`u` is not finite after step 45,"
        in fdsc("run", path, "--threads", threads, *plain, status=3).stderr
    )
