"""Runs the files of tests/cases, each of which carries its own commands and expectations.

#> run --set N=32            a trial; the file and --json are added
#= fields.u.max = 0.5 ± 1e-9 a key of its JSON: = (with or without ±), < or >
#= u[3, 4] < 1               a point of a field's final level
#= KEY ~ a*dx/2              a formula, compared at arbitrary values of its names
#= exit = 1                  the exit status; 0 unless said
#= stderr has Δt/(2          text on standard error ('lacks' for the opposite)
"""

import json
import random
import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, SANITIZED_BUILD, SANITIZERS, parse_json

CASES = ROOT / "tests" / "cases"
EXPECTATION = re.compile(r"(.+?) (=|<|>|~|has|lacks) (.+)")
POINT = re.compile(r"(\w+)\[([\d, ]+)\]")
NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")


@dataclass
class Trial:
    path: Path
    command: str
    expectations: list = field(default_factory=list)

    def __str__(self):
        return f"{self.path.parent.name}/{self.path.stem}: {self.command}"


def read_trials(path):
    data = path.read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    trials = []
    for line in data.decode(encoding, errors="replace").splitlines():
        if line.startswith("#> "):
            trials.append(Trial(path, line[3:].strip()))
        elif line.startswith("#= "):
            trials[-1].expectations.append(EXPECTATION.fullmatch(line[3:].strip()).groups())
    assert trials, f"{path} has no trial"
    return trials


TRIALS = [trial for path in sorted(CASES.rglob("*.fds")) for trial in read_trials(path)]
RUNS = [trial for trial in TRIALS if trial.command.split()[0] == "run"]


def evaluate(formula):
    """The formula's value, each name standing for a number drawn from that name."""
    numbers = NAME.sub(lambda name: repr(random.Random(name[0]).uniform(0.5, 1.5)), formula)
    assert re.fullmatch(r"[-+*/^().\de ]+", numbers), formula
    return eval(numbers.replace("^", "**"))


def holds(got, relation, want):
    match relation:
        case "has":
            return want in got
        case "lacks":
            return want not in got
        case "~":
            return abs(evaluate(got) - evaluate(want)) < 1e-11
        case "<":
            return got < float(want)
        case ">":
            return got > float(want)
    if "±" in want:
        value, tolerance = map(float, want.split("±"))
        return abs(got - value) <= tolerance
    return got == json.loads(want)


def look_up(key, done, folder):
    if key == "exit":
        return done.returncode
    if key == "stderr":
        return done.stderr
    if point := POINT.fullmatch(key):
        return np.load(folder / f"{point[1]}.npy")[tuple(map(int, point[2].split(",")))]
    value = parse_json(done.stdout)
    for part in key.split("."):
        value = value[int(part) if isinstance(value, list) else part]
    return value


def carry_out(fdsc, trial, *more):
    verb, *options = shlex.split(trial.command)
    status = next((int(want) for key, _, want in trial.expectations if key == "exit"), 0)
    points = [POINT.fullmatch(key) for key, _, _ in trial.expectations]
    for name in sorted({point[1] for point in points if point}):
        options += ["--out", f"{name}={name}.npy"]
    operands = [] if verb == "stencil" else [trial.path]
    done = fdsc(verb, *operands, *options, *more, "--json", status=status)
    report = parse_json(done.stdout)
    assert report.get("status", 0) == status
    for key, relation, want in trial.expectations:
        got = look_up(key, done, fdsc.folder)
        assert holds(got, relation, want), f"{key} {relation} {want}, but got {got}"


@pytest.mark.parametrize("trial", TRIALS, ids=str)
def test_default(fdsc, trial):
    carry_out(fdsc, trial)


@pytest.mark.parametrize("trial", RUNS[::2], ids=str)
def test_plain(fdsc, trial):
    carry_out(fdsc, trial, "--plain")


@pytest.mark.parametrize("trial", TRIALS, ids=str)
def test_sanitized_compiler(fdsc, trial):
    fdsc.program = SANITIZED_BUILD / "fdsc"
    if not fdsc.program.exists():
        pytest.skip("`make sanitized` builds it")
    carry_out(fdsc, trial)


@pytest.mark.parametrize("trial", RUNS[::4], ids=str)
def test_sanitized_solver(fdsc, trial):
    carry_out(fdsc, trial, "--cflags", SANITIZERS)


# What takes other methods on ranks: general solves, singular systems, pivoting.
ON_RANKS = (
    "gravity helmholtz nearly_compatible plate_jacobi triangle stokes zero_pivot clamped_beam"
)


@pytest.mark.parametrize("trial", [t for t in RUNS if t.path.stem in ON_RANKS.split()], ids=str)
def test_on_ranks(fdsc, trial):
    carry_out(fdsc, trial, "--ranks", "3", "--threads", "1")


@pytest.mark.parametrize("trial", RUNS[1::6], ids=str)
def test_gcc(fdsc, trial):
    carry_out(fdsc, trial, "--cc", "gcc", "--cflags", "-Wall -Wextra -Werror")


@pytest.mark.parametrize("trial", RUNS[3::8], ids=str)
def test_without_openmp(fdsc, trial):
    compiler = ROOT / "tests" / "cc-without-openmp"
    carry_out(fdsc, trial, "--cc", compiler, "--cflags", "-Wall -Wextra -Werror")
