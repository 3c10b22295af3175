"""The same file on MPI: 2, 3 and 4 ranks against one process, and against closed forms."""

import json
import random
import shutil
import signal
import time
import zipfile

import numpy as np
import pytest
from conftest import ROOT, parse_json
from random_schemes import Dense, Scheme
from solvers import leave_empty_registration
from test_tuning import SCHEMES, sizes_for, tuning_scheme

AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def on(split, threads=1):
    ranks = np.prod([int(parts) for parts in split.split("x")])
    return ["--ranks", str(ranks), "--split", split, "--threads", str(threads)]


def assert_close(got, wanted, tolerance=1e-11):
    assert np.abs(got - wanted).max() <= tolerance * max(1, np.abs(wanted).max())


@pytest.mark.parametrize(
    ("name", "runs"),
    [
        ("flux in a periodic cube", [([12, 9, 10], "2x1x2", 1), ([90, 70, 130], "1x3x1", 2)]),
        ("three levels, wide, with a speed", [([170, 20, 40], "2x2x1", 2)]),
        ("water on faces", [([20, 18], "3x1", 1), ([150, 300], "2x2", 2)]),
        ("hopscotch", [([21, 18], "2x2", 1)]),
        ("bands along both axes", [([20, 18], "1x4", 1), ([150, 300], "3x1", 2)]),
        ("blocks in factors", [([20, 18], "2x2", 1)]),
        ("two fields in turn, stiff", [([90, 30, 20], "2x1x1", 2), ([12, 9, 10], "1x2x2", 1)]),
        ("weights that follow the field", [([40, 50], "2x2", 1)]),
        ("a conductivity, with a side that leaks", [([700, 130], "3x1", 2), ([20, 18], "1x2", 1)]),
        ("a long ring", [([50], "4", 1), ([90001], "3", 2)]),
    ],
)
def test_ranks_change_only_the_rounding(fdsc, name, runs):
    path = fdsc.write(tuning_scheme(*SCHEMES[name]))
    for cells, split, threads in runs:
        alone = fdsc.field(path, "u", *sizes_for(cells))
        assert_close(fdsc.field(path, "u", *sizes_for(cells), *on(split, threads)), alone, 1e-10)


@pytest.mark.parametrize(("seed", "form"), [(1, "product"), (2, "line"), (3, "sum")])
def test_parts_of_a_few_points_still_mean_the_dense_system(fdsc, seed, form):
    scheme, rng = Scheme(seed, 2, form), random.Random(seed)
    path = fdsc.write(scheme.text())
    for split in ("2x2", "3x1"):
        cells = [rng.choice([6, 7, 9]) for _ in scheme.axes]
        got = fdsc.field(path, "u", *scheme.settings(cells), *on(split))
        assert_close(got, Dense(scheme, cells).run(), 1e-8 if form == "sum" else 1e-11)


# u = x + 10y + t + a. The step follows the field, and the run ends early.
DRIFT = """
    param Nx = 13, Ny = 6, fault = 9
    grid x in [0, 1], cells Nx
    grid y[k] in [0, 2], cells Ny, periodic
    time t in [0, 100], step 0.25/maxof(1 + v²), until minof(u[n+1]) > 2
    field u, v
    let a = load("a.npy")
    initial u = x + 10y + a, v = x
    exact u = x + 10y + t + a
    at boundary: v_n = 0
    step {
      u[n+1] = u + Δt + min(0, sqrt(fault − x − t))
      v[n+1] = v + 0.2 δx² v + Δt (a[k+1] − integral(v))/10
    }
"""
OUTPUTS = ["--out=u=u.npy", "--out=all.npz", "--out=all.csv", "--out=all.vti", "--exact"]
SERIES = ["--probe=0.5,1.9", "--probe-out=probes.csv", "--reductions=reductions.csv"]


@pytest.fixture
def drift(fdsc):
    np.save(fdsc.folder / "a.npy", np.random.default_rng(1).random((14, 6)))
    return fdsc.write(DRIFT)


def table(path):
    return np.loadtxt(path, delimiter=",", skiprows=1)


@pytest.mark.parametrize("split", ["2x1", "1x3", "2x2"])
def test_every_kind_of_file_is_that_of_one_process(fdsc, drift, split):
    (alone := fdsc.folder / "alone").mkdir()
    wanted = parse_json(fdsc("run", drift, "--json", *OUTPUTS, *SERIES, cwd=alone).stdout)
    report = fdsc.json("run", drift, *OUTPUTS, *SERIES, *on(split))
    assert report["ranks"]["split"] == [int(parts) for parts in split.split("x")]
    assert 1 < report["steps"] == wanted["steps"] and report["t"] < 100
    assert report["fields"]["u"]["error_max"] < 1e-13
    assert_close(np.load(fdsc.folder / "u.npy"), np.load(alone / "u.npy"))
    assert zipfile.ZipFile(fdsc.folder / "all.npz").testzip() is None
    archive = np.load(fdsc.folder / "all.npz")
    for name, values in np.load(alone / "all.npz").items():
        assert_close(archive[name], values)
    for name in ("all.csv", "probes.csv", "reductions.csv"):
        assert_close(table(fdsc.folder / name), table(alone / name))
    raw = (fdsc.folder / "all.vti").read_bytes().split(b'"raw">\n_')[1]
    assert np.array_equal(np.frombuffer(raw, "<f8", 84, 8), archive["u"].ravel(order="F"))


def test_a_checkpoint_resumes_on_any_number_of_ranks(fdsc, drift):
    whole = fdsc.field(drift, "v")
    fdsc("run", drift, "--max-steps=2", "--checkpoint=state", *on("2x2"))
    fdsc("run", drift, "--resume=state", "--max-steps=4", "--checkpoint=state")
    fdsc("run", drift, "--resume=state", "--max-steps=6", "--checkpoint=state", *on("1x3"))
    assert_close(fdsc.field(drift, "v", "--resume=state", *on("2x1")), whole)
    state = bytearray((fdsc.folder / "state").read_bytes())
    state[-100] ^= 1
    fdsc.write(bytes(state), "state")
    assert "checksum" in fdsc("run", drift, "--resume=state", *on("3x1"), status=1).stderr


@pytest.mark.parametrize(
    ("options", "status"),
    [(["--set=fault=1.5"], 3), (["--set=Nx=12"], 1), (["--out=u=no/u.npy"], 3)],
)
def test_a_failure_gives_the_one_message_of_one_process(fdsc, drift, options, status):
    wanted = fdsc("run", drift, *options, status=status).stderr
    assert fdsc("run", drift, *options, *on("3x1"), status=status).stderr == wanted
    assert sorted(path.name for path in fdsc.folder.iterdir()) == ["a.npy", "scheme.fds"]


def test_a_bad_value_in_one_ranks_data_ends_them_all(fdsc, drift):
    values = np.zeros((14, 6))
    values[13, 2] = np.nan
    np.save(fdsc.folder / "a.npy", values)
    fdsc("build", drift, "--mpi", "-o", "solver")
    start = ["mpiexec", "--oversubscribe", "-n", "4", "./solver", "--split=4x1"]
    said = fdsc.execute(*start, status=1, env=AS_ROOT).stderr
    assert said.count("[13, 2] is NaN") == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--ranks=17"], "more ranks than the stencil allows"),
        (["--ranks=2", "--split=2x2"], "makes 4 parts, but there are 2 ranks"),
        (["--ranks=2", "--split=2"], "for each axis (x, y)"),
        (["--ranks=0"], "--ranks"),
        (["--split=1x1"], "--ranks K"),
    ],
)
def test_ranks_that_do_not_fit_are_refused(fdsc, drift, options, words):
    said = fdsc("run", drift, *options, status=2).stderr
    assert words in said and said.count("error") == 1


@pytest.mark.parametrize("method", ["gauss_seidel", "sor"])
def test_an_iteration_with_an_order_is_refused(fdsc, method):
    rod = "grid x in [0, 1], cells 9\nfield u\nat boundary: u = 0\n"
    path = fdsc.write(f"{rod}solve {{ D2x u = 1, by {method} }}")
    said = fdsc("build", path, "--mpi", "-o", "solver", status=1).stderr
    assert "scheme.fds:4:9" in said and "order that ranks cannot keep" in said


def test_a_signal_saves_first(fdsc):
    path = fdsc.write(
        "grid x in [0, 1], cells 40\ntime t in [0, 1e9], steps 1e9\nfield u\n"
        "initial u = x\nexact u = x + t\nstep { u[n+1] = u + 1 }"
    )
    run = fdsc.start("run", path, *on("3"), "--checkpoint=state", "--every=2000")
    while not (fdsc.folder / "state").exists():
        assert run.poll() is None
        time.sleep(0.02)
    run.send_signal(signal.SIGINT)
    said = run.communicate(timeout=120)[1]
    assert run.returncode == -signal.SIGINT and said.count("stopped by a signal") == 1
    step = int(said.split("after step ")[1].split(";")[0])
    report = fdsc.json("run", path, "--resume=state", f"--max-steps={step}")
    assert report["steps"] == step and report["fields"]["u"]["error_max"] < 1e-6


def test_what_a_killed_solver_left_does_not_kill_a_rank_with_its_pid(fdsc, drift):
    fdsc("build", drift, "--mpi", "-o", "solver")
    said = fdsc.execute("./solver", "--json", env=AS_ROOT, preexec_fn=leave_empty_registration)
    assert parse_json(said.stdout)["finished"]


def test_a_default_solver_needs_no_mpi(fdsc, drift):
    fdsc("build", drift, "-o", "solver")
    assert "mpi" not in fdsc.execute("ldd", "solver").stdout
    said = fdsc("build", drift, "--mpi", "-o", "solver", env={"MPICC": "none"}, status=3).stderr
    assert "cannot find `none`" in said


def test_emitted_c_builds_with_make(fdsc):
    fdsc("emit", ROOT / "tests/bench/heat2d.fds", "--mpi", "-o", "out")
    fdsc.execute("make", "-C", "out", "CFLAGS=-O0")
    start = ["mpiexec", "--oversubscribe", "-n", "2", "out/solver", "--set=N=40", "--json"]
    report = json.loads(fdsc.execute(*start, env=AS_ROOT).stdout)
    assert report["fields"]["u"]["error_max"] < 1e-12


@pytest.mark.skipif(not shutil.which("mpicc.mpich"), reason="MPICH is not installed")
def test_mpich_gives_the_same(fdsc, drift):
    mpich = {"MPICC": "mpicc.mpich", "MPIEXEC": "mpiexec.mpich"}
    assert_close(fdsc.field(drift, "v", *on("2x2"), env=mpich), fdsc.field(drift, "v"))
