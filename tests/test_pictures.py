"""`--plot`. What is drawn is read from the script that gnuplot is given, and from its SVG."""

import re
import shutil
import xml.etree.ElementTree as ET

import numpy as np
import pytest

pytestmark = pytest.mark.skipif(not shutil.which("gnuplot"), reason="gnuplot is not installed")

ROD = """
    grid x[j] in [0, 2], cells 8, centred
    time t in [0, 1], steps 4
    field u, v[j+½]
    initial u = x, v = x²
    exact u = x + 2t
    step { u[n+1] = u + Δt; v[n+1] = v }
"""
PLATE = """
    grid x in [0, 2], cells 8
    grid y in [0, 1], cells 6
    field u
    at boundary: u = x + 10y
    solve { D2x u + D2y u = 0, by gauss_seidel }
"""
BLOCK = """
    grid x in [0, 1], cells 2
    grid y in [0, 1], cells 4
    grid z in [0, 1], cells 5
    field u
    solve { u = x + 10y + 100z }
"""


def drawn(fdsc, *words):
    """The blocks of data in the script, which a wrapper copies on its way to gnuplot."""
    kept = fdsc.folder / "kept.gp"
    wrapper = f'#!/bin/sh\ncp script.gp "{kept}"\nexec "{shutil.which("gnuplot")}" "$@"\n'
    fdsc.write(wrapper, "bin/gnuplot").chmod(0o755)
    fdsc(*words, env={"PATH": f"{fdsc.folder / 'bin'}:{fdsc.environment['PATH']}"})
    blocks = re.findall(r"^((?:[-\d][^\n]*\n+)+)e$", kept.read_text(), re.MULTILINE)
    return [np.loadtxt(block.splitlines(), unpack=True) for block in blocks]


def svg_text(path):
    return [word for text in ET.parse(path).getroot().itertext() if (word := text.strip())]


def test_curves_lie_on_their_own_points(fdsc):
    u, exact, v = drawn(fdsc, "run", fdsc.write(ROD), "--plot", "p.svg")
    centres, faces = np.arange(8) / 4 + 1 / 8, np.arange(9) / 4
    assert u == pytest.approx(np.array([centres, centres + 1]))
    assert exact == pytest.approx(np.array([centres, centres + 2]))
    assert v == pytest.approx(np.array([faces, faces**2]))
    assert {"x", "u", "v", "exact", "scheme.fds, t = 1"} <= set(svg_text(fdsc.folder / "p.svg"))


def test_the_error(fdsc):
    [(_, error)] = drawn(fdsc, "run", fdsc.write(ROD), "--plot", "p.png", "--plot-kind", "error")
    assert error == pytest.approx(-np.ones(8))
    assert (fdsc.folder / "p.png").read_bytes().startswith(b"\x89PNG")


def test_a_surface_over_time(fdsc):
    [(x, t, u)] = drawn(fdsc, "run", fdsc.write(ROD), "--plot", "u=p.png", "--plot-kind", "surface")
    assert u == pytest.approx(x + t) and set(t) == {0, 0.25, 0.5, 0.75, 1}


def test_an_animation(fdsc):
    frames = drawn(fdsc, "run", fdsc.write(ROD), "--plot", "u=p.gif", "--every", "3")
    assert [u[0] - x[0] for x, u in frames[::2]] == pytest.approx([0, 0.75, 1])
    assert (fdsc.folder / "p.gif").read_bytes().count(b"\x21\xf9\x04") == 3
    assert not list(fdsc.folder.glob("*.npy"))


def test_a_map(fdsc):
    [(x, y, u)] = drawn(fdsc, "run", fdsc.write(PLATE), "--plot", "p.png")
    assert len(u) == 9 * 7 and u == pytest.approx(x + 10 * y, abs=1e-8)


def test_a_history(fdsc):
    path = fdsc.write(PLATE)
    [(count, change)] = drawn(fdsc, "run", path, "--plot", "p.svg", "--plot-kind", "history")
    assert count[-1] == fdsc.json("run", path)["iterations"] and change[-1] <= 1e-10 < change[-2]


def test_slices(fdsc):
    words = ("run", fdsc.write(BLOCK), "--plot", "p.svg")
    (x, z, u), (y, z2, w) = drawn(fdsc, *words, "--slice", "y=0.3", "--slice", "x=1")
    assert u == pytest.approx(x + 2.5 + 100 * z) and w == pytest.approx(1 + 10 * y + 100 * z2)
    assert "y = 0.25" in svg_text(fdsc.folder / "p.svg")
    assert len(drawn(fdsc, *words)) == 3


@pytest.mark.parametrize("scheme", [ROD, PLATE])
def test_the_terminal(fdsc, scheme):
    lines = fdsc("run", fdsc.write(scheme), "--plot", "-").stdout.splitlines()
    assert len(lines) > 20 and max(map(len, lines)) <= 100 and "\033" not in "".join(lines)


def test_errors_of_a_study(fdsc):
    path = fdsc.write(ROD.replace("u + Δt", "u + 2Δt + Δt²"))
    (step, error), *_ = drawn(fdsc, "converge", path, "--plot", "p.svg")
    assert step == pytest.approx(0.25 / 2 ** np.arange(4)) and error == pytest.approx(step)


def test_names_stay_text(fdsc):
    name = "a_b^2 `touch x` \"q\" 'r' <&> @m \\1 é.fds"
    fdsc("run", fdsc.write(PLATE, name), "--plot", f"./|{name}.svg")
    assert name in svg_text(fdsc.folder / f"|{name}.svg")


@pytest.mark.parametrize(
    ("scheme", "words", "status", "cause"),
    [
        (ROD, "--plot p.jpg", 2, ".png"),
        (ROD, "--plot w=p.png", 2, "no field `w`"),
        (ROD, "--plot missing/p.png", 3, "missing"),
        (ROD, "--plot - --json", 2, "standard output"),
        (ROD, "--plot p.gif --out u=u.npy", 2, "--every"),
        (ROD, "--plot p.png --slice x=1", 2, "three dimensions"),
        (ROD, "--plot p.png --plot-kind history", 2, "iteration"),
        (ROD, "--plot-kind error", 2, "--plot"),
        (PLATE, "--plot p.gif", 2, "steady"),
        (PLATE, "--plot p.png --plot-kind error", 2, "exact"),
        (BLOCK, "--plot p.png --slice z=2", 2, "from 0 to 1"),
    ],
)
def test_bad_requests(fdsc, scheme, words, status, cause):
    assert cause in fdsc("run", fdsc.write(scheme), *words.split(), status=status).stderr
    assert not list(fdsc.folder.glob("p.*"))


def test_without_gnuplot(fdsc):
    done = fdsc("run", fdsc.write(ROD), "--plot", "p.png", env={"PATH": fdsc.folder}, status=3)
    assert "gnuplot" in done.stderr and not done.stdout
