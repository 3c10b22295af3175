"""Checkpoints, signals and the progress bar."""

import os
import pty
import re
import resource
import signal
import struct
import subprocess
import time

import numpy as np
import pytest
from conftest import ROOT, TIMEOUT
from solvers import PLANE, STAGGERED, build

# Three levels, a start, and ghosts that a condition gives.
LEAPFROG = """
    param N = 8, c = 1
    grid x in [0, 1], cells N
    time t in [0, 1], steps 40
    field u
    initial u = cos(πx)
    at boundary: u_x = 0
    let r = cΔt/Δx
    start { u[n+1] = u + ½r² δx² u }
    step  { u[n+1] = 2u − u[n−1] + r² δx² u }
"""

VARYING_STEP = """
    grid x in [0, 1], cells 24, periodic
    time t in [0, 1], step Δx/(2 maxof(abs(u)))
    field u
    initial u = 1 + ½ sin(2πx)
    step { u[n+1] = u − Δt D₋x(u²/2) }
"""

ENDLESS = ["--set=M=1e15", "--set=g=1"]


@pytest.fixture
def plane(fdsc):
    return build(fdsc, PLANE)


def sealed(body):
    """With the checksum that the manual defines."""
    z = np.frombuffer(body, "<u8")
    z = z + np.arange(1, len(z) + 1, dtype="u8") * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return body + struct.pack("<Q", (z ^ (z >> np.uint64(31))).sum())


def saved_step(path):
    data = path.read_bytes()
    assert sealed(data[:-8]) == data
    return struct.unpack_from("<q", data, 32)[0]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def wait_for(path):
    deadline = time.monotonic() + TIMEOUT
    while not path.exists():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.fixture
def start(plane):
    """Starts a run that would not end by itself."""
    started = []

    def launch(*words, **more):
        options = {**plane.fdsc.options(), "stderr": subprocess.PIPE, **more}
        started.append(subprocess.Popen([plane.program, *ENDLESS, *words], **options))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("text", [LEAPFROG, VARYING_STEP, STAGGERED], ids=["levels", "dt", "yee"])
def test_a_resumed_run_gives_the_same_bytes(fdsc, text):
    solver = build(fdsc, text)
    field = "E" if text is STAGGERED else "u"
    words = ["--out=all.npz", f"--out={field}=a.pvd", "--every=8", "--checkpoint=state"]
    words += ["--reductions=r.csv", "--probe=0.3", "--probe-out=p.csv", "--sample=3"]
    whole, pieces = fdsc.folder / "whole", fdsc.folder / "pieces"
    whole.mkdir()
    pieces.mkdir()
    solver(*words, cwd=whole)
    solver(*words, "--max-steps=0", cwd=pieces)
    for stop in (1, 13, 16):
        report = solver.json(*words, "--resume=state", f"--max-steps={stop}", cwd=pieces)
        assert (report["steps"], report["finished"]) == (stop, False)
    for _ in range(2):
        solver(*words, "--resume=state", "--threads=2", cwd=pieces)
        assert contents(pieces) == contents(whole)


def test_tuning_does_not_matter_to_a_checkpoint(fdsc):
    tuned, plain = build(fdsc, LEAPFROG), build(fdsc, "# another\n" + LEAPFROG, "--plain")
    tuned("--max-steps=7", "--checkpoint=state")
    resumed, unbroken = plain.json("--resume=state"), tuned.json()
    assert resumed["fields"]["u"]["max"] == pytest.approx(unbroken["fields"]["u"]["max"], rel=1e-13)


def test_params_come_from_the_checkpoint(plane):
    plane("--set=Nx=7", "--set=g=1/3", "--max-steps=4", "--checkpoint=state")
    assert plane.json("--resume=state")["fields"]["v"]["max"] == pytest.approx(4 / 3**10)
    assert "after step 4, with Nx = 7" in plane("--resume=state", "--set=g=1/3").stdout
    assert "saved with Nx = 7" in plane.error(2, "--resume=state", "--set=Nx=8")


def test_another_runs_series_is_not_written_over(plane):
    plane("--max-steps=4", "--checkpoint=state", "--probe=0,1", "--probe-out=p.csv")
    before = (plane.folder / "p.csv").read_text()
    assert "heading" in plane.error(2, "--resume=state", "--probe=1,1", "--probe-out=p.csv")
    assert (plane.folder / "p.csv").read_text() == before


def test_the_layout_is_the_manuals(plane):
    plane("--max-steps=3", "--checkpoint=state")
    data = (plane.folder / "state").read_bytes()
    magic, version, words, _, *clock, params, levels = struct.unpack_from("<8s4q2d3q", data)
    assert (magic, version, 8 * words, params, levels) == (b"FDSCHKPT", 1, len(data), 6, 2)
    assert clock == pytest.approx([3, 0.3, 0.1, 0])
    assert struct.unpack_from("<6d12q", data, 80) == (4, 3, 10, 2, 0, 0, *2 * (0, 0, 0, 5, 4, 1))
    v = np.frombuffer(data[-8 - 8 * 20 : -8], "<f8").reshape(5, 4)
    assert (v == 8 * np.outer(np.arange(5) / 4, np.arange(1, 5))).all()
    assert saved_step(plane.folder / "state") == 3


def test_a_file_of_version_1_still_resumes(fdsc):
    """The stored file is LEAPFROG with --set c=1/2 --max-steps 7. Never write it anew."""
    solver = build(fdsc, LEAPFROG)
    solver("--resume", ROOT / "tests" / "data" / "leapfrog-version-1.checkpoint", "--out=u.npy")
    angle = 2 * np.arcsin(0.1 * np.sin(np.pi / 16))
    expected = np.cos(40 * angle) * np.cos(np.pi * np.arange(9) / 8)
    np.testing.assert_allclose(np.load(fdsc.folder / "u.npy"), expected, atol=1e-13)


def with_word(data, position, value):
    return sealed(data[: 8 * position] + struct.pack("<q", value) + data[8 * position + 8 : -8])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda data: b"", "not a checkpoint"),
        (lambda data: b"x,y\n" * 100, "not a checkpoint"),
        (lambda data: data[:12], "ends too soon"),
        (lambda data: data[:-1], "ends too soon"),
        (lambda data: data + b"\0", "past its end"),
        (lambda data: data[:-30] + bytes([data[-30] ^ 1]) + data[-29:], "checksum"),
        (lambda data: data[:24] + bytes(8) + data[32:], "checksum"),
        (lambda data: data[:-24] + data[-16:-8] + data[-24:-16] + data[-8:], "checksum"),
        (lambda data: with_word(data, 1, 2), "version 2"),
        (lambda data: with_word(data, 4, -1), "makes no sense"),
        (lambda data: with_word(data, 19, 6), "do not fit"),
    ],
)
def test_damage_is_refused_with_the_reason(plane, change, reason):
    plane("--max-steps=3", "--checkpoint=state")
    (plane.folder / "state").write_bytes(change((plane.folder / "state").read_bytes()))
    assert reason in plane.error(1, "--resume=state", "--out=all.npz")
    assert plane.files() == ["state"]


def test_another_schemes_checkpoint_is_refused(fdsc):
    build(fdsc, LEAPFROG)("--checkpoint=state")
    yee = build(fdsc, STAGGERED)
    assert "another scheme" in yee.error(1, "--resume=state")
    assert "No such file" in yee.error(1, "--resume=absent")


def test_a_full_disk_leaves_the_last_checkpoint(plane):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    plane("--set=Nx=99", "--max-steps=3", "--checkpoint=state")
    said = plane.error(3, "--resume=state", "--checkpoint=state", preexec_fn=limit)
    assert "cannot write state" in said
    assert plane.files() == ["state"] and saved_step(plane.folder / "state") == 3


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_first(plane, start, number):
    process = start("--checkpoint=state", "--out=u=u.npy", "--every=1e14", "--reductions=r.csv")
    wait_for(plane.folder / "u_000000.npy")
    process.send_signal(number)
    process.send_signal(number)
    said = process.communicate(timeout=TIMEOUT)[1]
    step = saved_step(plane.folder / "state")
    assert process.returncode == -number
    assert said == f"stopped by a signal after step {step}; go on with --resume state\n"
    assert plane.files() == ["r.csv", "state", "u_000000.npy"]
    assert plane.json("--resume=state", f"--max-steps={step + 5}")["steps"] == step + 5


def test_a_kill_leaves_a_whole_checkpoint_and_the_series_up_to_it(plane, start):
    process = start("--checkpoint=state", "--every=1", "--reductions=r.csv", "--set=Nx=3000")
    wait_for(plane.folder / "state")
    process.kill()
    process.wait()
    last = saved_step(plane.folder / "state") + 2
    plane("--resume=state", f"--max-steps={last}", "--reductions=r.csv")
    steps = np.loadtxt(plane.folder / "r.csv", delimiter=",", skiprows=1, usecols=0)
    assert list(steps) == list(range(last + 1))


def test_a_terminal_gets_a_progress_bar(start):
    screen, line = pty.openpty()
    start(stderr=line, env={"TERM": "xterm", "OMP_WAIT_POLICY": "passive"})
    os.close(line)
    shown = b""
    while b"\033[K" not in shown:
        shown += os.read(screen, 1000)
    os.close(screen)
    assert re.match(rb"\r\[ {20}\] +0%( +[\d:]+ left)? +\S+ steps/s +step \d+\033\[K", shown)
