"""The files that a run writes, each opened with its real reader."""

import os
import resource
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from solvers import PLANE, STAGGERED, build
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

X, Y = np.meshgrid(np.linspace(0, 1, 5), np.linspace(1, 4, 4), indexing="ij")

BOX = """
    grid x in [0, 2], cells 2, centred
    grid y in [0, 3], cells 3, periodic
    grid z in [0, 4], cells 4
    time s in [2, 3], steps 1
    field u
    initial u = 100x + 10y + z
    step { u[n+1] = u }
"""

# With ω = ½, each sweep halves the distance of the one open point from 1.
STEADY = """
    param ω = 1/2
    grid x in [0, 1], cells 2
    field u
    at boundary: u = 1
    solve { δx² u = 0, by sor(ω), tol 1e-3 }
"""


@pytest.fixture
def plane(fdsc):
    return build(fdsc, PLANE)


def read_csv(path):
    heading, *rows = path.read_text().splitlines()
    return dict(zip(heading.split(","), np.loadtxt(rows, delimiter=",", ndmin=2).T, strict=True))


def read_vti(path):
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    image = reader.GetOutput()
    points = np.array([image.GetPoint(i) for i in range(image.GetNumberOfPoints())]).T
    data = image.GetPointData()
    arrays = {
        data.GetArrayName(i): vtk_to_numpy(data.GetArray(i))
        for i in range(data.GetNumberOfArrays())
    }
    return points, arrays, image.GetFieldData().GetArray("TimeValue").GetValue(0)


def read_pvd(path):
    entries = ElementTree.parse(path).findall("Collection/DataSet")
    return [(float(entry.get("timestep")), entry.get("file")) for entry in entries]


def test_npy(plane):
    plane("--out", "u=u.npy", "--out=v=v.NPY", "--out", "v_exact=e.npy")
    assert_allclose(np.load(plane.folder / "u.npy"), X + 10 * Y + 1)
    assert_array_equal(np.load(plane.folder / "v.NPY"), 1024 * X * Y)
    assert_array_equal(np.load(plane.folder / "e.npy"), X)


def test_npz(plane):
    plane("--out", "all.npz", "--exact")
    with zipfile.ZipFile(plane.folder / "all.npz") as archive:
        assert archive.testzip() is None
    expected = {"u": X + 10 * Y + 1, "v": 1024 * X * Y, "u_exact": X + 10 * Y + 1, "v_exact": X}
    expected |= {"x": X[:, 0], "y": Y[0], "t": 1, "step": 10}
    with np.load(plane.folder / "all.npz") as found:
        assert list(found) == list(expected)
        for name, value in expected.items():
            assert found[name].shape == np.shape(value)
            assert_allclose(found[name], value)


def test_csv(plane):
    plane("--out", "all.csv", "--exact", "--out", "u=u.npy")
    found = read_csv(plane.folder / "all.csv")
    assert list(found) == ["x", "y", "u", "v", "u_exact", "v_exact"]
    expected = [X, Y, X + 10 * Y + 1, 1024 * X * Y, X + 10 * Y + 1, X]
    assert_allclose(list(found.values()), np.reshape(expected, (6, -1)))
    assert_array_equal(found["u"], np.load(plane.folder / "u.npy").ravel())


def test_vti(plane):
    plane("--out", "all.vti")
    (x, y, _), arrays, t = read_vti(plane.folder / "all.vti")
    assert (t, len(x), y.min(), y.max()) == (1, 20, 1, 4)
    assert_allclose([arrays["u"], arrays["v"]], [x + 10 * y + 1, 1024 * x * y])


def test_rows_longer_than_a_block(plane):
    words = ["--set=Nx=1", "--set=Ny=9000", "--set=g=1"]
    plane(*words, *(f"--out=v=v.{ending}" for ending in ("npz", "csv", "vti")))
    expected = np.outer([0, 1], np.linspace(1, 4, 9001))
    assert_allclose(np.load(plane.folder / "v.npz")["v"], expected)
    assert_allclose(read_csv(plane.folder / "v.csv")["v"], expected.ravel())
    assert_allclose(read_vti(plane.folder / "v.vti")[1]["v"], expected.T.ravel())


def test_three_axes(fdsc):
    box = build(fdsc, BOX)
    box(*(f"--out=u.{ending}" for ending in ("npy", "npz", "csv", "vti")))
    x, y, z = np.meshgrid([0.5, 1.5], range(3), range(5), indexing="ij")
    assert_array_equal(np.load(box.folder / "u.npy"), 100 * x + 10 * y + z)
    assert np.load(box.folder / "u.npz")["s"] == 3
    found = read_csv(box.folder / "u.csv")
    assert_array_equal(list(found.values()), np.reshape([x, y, z, 100 * x + 10 * y + z], (4, -1)))
    (x, y, z), arrays, _ = read_vti(box.folder / "u.vti")
    assert_array_equal(arrays["u"], 100 * x + 10 * y + z)
    assert "no exact u" in box.error(2, "--out", "u_exact=e.npy")


def test_probes_wrap_round_and_reach_the_side(fdsc):
    box = build(fdsc, BOX)
    box("--probe", "0,2.5,1.25", "--probe", "2,3,4", "--probe-out", "p.csv")
    found = read_csv(box.folder / "p.csv")
    assert_allclose(found["u(0 2.5 1.25)"], (20 + 0) / 2 + 1.25)
    assert_allclose(found["u(2 3 4)"], 204)


def test_staggered_fields(fdsc):
    yee = build(fdsc, STAGGERED)
    assert "--out E=all.csv" in yee.error(2, "--out", "all.csv")
    yee("--max-steps", "0", "--out", "all.npz", "--out", "H=H.vti")
    found = np.load(yee.folder / "all.npz")
    assert_allclose(found["x"], np.arange(9) / 8)
    assert_allclose(found["x_half"], (np.arange(8) + 0.5) / 8)
    assert (found["t"], found["t_H"]) == (0, pytest.approx(-1 / 80))
    (x, _, _), arrays, t = read_vti(yee.folder / "H.vti")
    assert_allclose(arrays["H"], np.cos(np.pi * x) * np.sin(np.pi * t))


def test_every(plane):
    plane("--out", "v=v.npy", "--every", "4")
    assert plane.files() == ["v.npy", "v_000000.npy", "v_000004.npy", "v_000008.npy"]
    for name, step in zip(plane.files(), [10, 0, 4, 8], strict=True):
        assert_array_equal(np.load(plane.folder / name), 2**step * X * Y)


@pytest.mark.parametrize("ending", ["vti", "pvd"])
def test_series_for_paraview(plane, ending):
    stem = "-é <a> & \"b\" 'c' %s"
    plane("--out", f"{stem}.{ending}", "--every", "4")
    entries = read_pvd(plane.folder / f"{stem}.pvd")
    assert [t for t, _ in entries] == pytest.approx([0, 0.4, 0.8, 1])
    for t, name in entries:
        (x, y, _), arrays, inner = read_vti(plane.folder / name)
        assert inner == t
        assert_allclose(arrays["u"], x + 10 * y + t)


def test_probes_and_reductions(plane):
    plane("--probe=1/3,2.2", "--probe=1,4", "--probe-out=p.csv", "--reductions=r.csv", "--sample=4")
    steps = np.array([0, 4, 8, 10])
    probes, reductions = (read_csv(plane.folder / name) for name in ("p.csv", "r.csv"))
    expected = [steps, steps / 10, 1 / 3 + 22 + steps / 10, 2.2 / 3 * 2**steps]
    assert_allclose(list(probes.values())[:4], expected)
    assert_array_equal(probes["v(1 4)"], 4 * 2**steps)
    assert_allclose(reductions["u_integral"], 3 * (25.5 + steps / 10))
    assert_allclose(reductions["u_min"], 10 + steps / 10)
    assert_allclose(reductions["v_error_max"], 4 * 2**steps - 1)


def test_a_failed_run_keeps_its_series_and_has_no_result(plane):
    plane.error(3, "--set=g=1e100", "--out=all.npz", "--checkpoint=state", "--reductions=r.csv")
    assert plane.files() == ["r.csv"]
    found = np.genfromtxt(plane.folder / "r.csv", delimiter=",", names=True)
    assert_allclose(found["v_max"], [4, 4e100, 4e200, 4e300])


def test_history_of_an_iteration(fdsc):
    steady = build(fdsc, STEADY)
    report = steady.json("--history", "h.csv", "--out", "u.npz")
    assert (report["iterations"], report["t"]) == (10, None)
    found = read_csv(steady.folder / "h.csv")
    assert_array_equal([found["iteration"], found["change"]], [range(1, 11), 0.5 ** np.r_[1:11]])
    assert list(np.load(steady.folder / "u.npz")) == ["u", "x"]


@pytest.mark.parametrize("option", ["--out", "--checkpoint", "--history", "--reductions"])
@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("absent/a.csv", "folder does not exist"),
        ("folder.csv", "directory"),
        pytest.param("n" * 300 + ".csv", "too long", id="long name"),
        pytest.param("n/" * 3000 + "a.csv", "too long", id="long path"),
    ],
)
def test_a_path_is_checked_before_the_run(plane, option, path, cause):
    (plane.folder / "folder.csv").mkdir()
    assert cause in plane.error(3, option, path, "--set", "M=1e15", "--set", "g=1")


def test_a_full_disk_leaves_the_old_file(plane):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    (plane.folder / "u.npy").write_text("old")
    assert "cannot write u.npy" in plane.error(3, "--set=Nx=99", "--out=u=u.npy", preexec_fn=limit)
    assert plane.files() == ["u.npy"] and (plane.folder / "u.npy").read_text() == "old"


def test_links_modes_and_pipes_stay(plane):
    (plane.folder / "link.npy").symlink_to("target.npy")
    (plane.folder / "private.npy").touch(mode=0o600)
    os.mkfifo(plane.folder / "pipe.csv")
    pipe = os.open(plane.folder / "pipe.csv", os.O_RDONLY | os.O_NONBLOCK)
    plane("--out=u=link.npy", "--out=u=private.npy", "--out=pipe.csv")
    assert os.read(pipe, 8) == b"x,y,u,v\n"
    os.close(pipe)
    assert (plane.folder / "link.npy").is_symlink()
    assert np.load(plane.folder / "target.npy").shape == (5, 4)
    assert (plane.folder / "private.npy").stat().st_mode & 0o777 == 0o600
    assert plane("--reductions", "/dev/stdout").stdout.startswith("step,t,u_min")


def test_run_passes_the_options_on(fdsc):
    fdsc("run", fdsc.write(PLANE), "--out", "v=-a b.npy", "--every", "5", "--max-steps", "5")
    assert_array_equal(np.load(fdsc.folder / "-a b_000005.npy"), 32 * X * Y)
