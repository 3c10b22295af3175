"""`fdsc fmt` as a command. tests/unit/test_format.c has the spellings and the random files."""

import numpy as np
import pytest
from conftest import ROOT

UNICODE = """\
# Crank–Nicolson: δx² - d2x
grid x in [0, 1], cells 8
time t in [0, 0.1], steps 4
field u
initial   u = sin(π x)  # pi
at boundary: u = 0
let r = Δt/Δx²
step {
\t(1 − ½ r δx²) u[n+1] =
\t    (1 + ½ r δx²) u[n]
}
"""
ASCII = """\
# Crank–Nicolson: δx² - d2x
grid x in [0, 1], cells 8
time t in [0, 0.1], steps 4
field u
initial   u = sin(pi x)  # pi
at boundary: u = 0
let r = dt/dx^2
step {
\t(1 - (1/2) r d2x) u[n+1] =
\t    (1 + (1/2) r d2x) u[n]
}
"""


def test_both_ways(fdsc):
    path = fdsc.write(UNICODE)
    assert fdsc("fmt", "--ascii", path).stdout == ASCII
    assert path.read_text() == UNICODE
    assert fdsc("fmt", fdsc.write(ASCII), "--unicode").stdout == UNICODE


def test_the_ascii_file_solves_the_same_problem(fdsc):
    s = 2 * 0.025 * 64 * np.sin(np.pi / 16) ** 2
    expected = ((1 - s) / (1 + s)) ** 4 * np.sin(np.pi * np.linspace(0, 1, 9))
    np.testing.assert_allclose(fdsc.field(fdsc.write(ASCII)), expected, atol=1e-14)


def test_json(fdsc):
    report = fdsc.json("fmt", fdsc.write(UNICODE), "--ascii")
    assert (report["text"], report["changed"]) == (ASCII, True)
    assert not fdsc.json("fmt", fdsc.write(ASCII), "--ascii")["changed"]


def test_write_keeps_line_ends_and_permissions(fdsc):
    path = fdsc.write(ASCII.replace("\n", "\r\n").encode("utf-16"))
    path.chmod(0o640)
    assert fdsc("fmt", path, "--unicode", "-w").stdout == ""
    assert path.read_bytes() == UNICODE.replace("\n", "\r\n").encode()
    assert path.stat().st_mode & 0o777 == 0o640


def test_write_says_that_it_changes_a_code_page(fdsc):
    path = fdsc.write("let a = 1 - x # été\n".encode("cp1252"))
    assert "Windows-1252" in fdsc("fmt", path, "--unicode", "--write").stderr
    assert path.read_text() == "let a = 1 − x # été\n"


def test_a_file_with_an_error_is_left_alone(fdsc):
    path = fdsc.write("let a = 1/2 x - 1\n")
    done = fdsc("fmt", path, "--unicode", "--write", status=1)
    assert "reads two ways" in done.stderr
    assert (done.stdout, path.read_text()) == ("", "let a = 1/2 x - 1\n")


def test_a_spelling_that_would_pass_a_limit_is_refused(fdsc):
    path = fdsc.write("let a = " + "(" * 200 + "½x" + ")" * 200)
    assert "nested more than" in fdsc("fmt", path, "--ascii", "-w", status=1).stderr
    assert "½" in path.read_text()


@pytest.mark.parametrize("options", [[], ["--ascii", "--unicode"]])
def test_one_spelling_must_be_chosen(fdsc, options):
    assert "--unicode" in fdsc("fmt", fdsc.write(ASCII), *options, status=2).stderr


@pytest.mark.parametrize("spelling", ["--ascii", "--unicode"])
def test_a_respelt_scheme_passes_the_same_check(fdsc, spelling):
    paths = sorted((ROOT / "tests/cases/systems").glob("*.fds"))
    assert paths
    for path in paths:
        respelt = fdsc.write(fdsc("fmt", path, spelling).stdout.encode())
        assert fdsc("fmt", respelt, spelling).stdout == respelt.read_text(), path
        fdsc("check", respelt)
