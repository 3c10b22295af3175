"""`load` of files as NumPy writes them, and of what --out wrote. CSV has a suite under unit/."""

import numpy as np
import pytest
from numpy.lib.format import write_array
from numpy.testing import assert_array_equal
from solvers import build

# The first field comes from a.npy and the second from b.csv.
COPY = """
    {grids}
    time t in [0, 1], steps 1
    field a, b
    initial a = load("a.npy"), b = load("b.csv")
    step {{ a[n+1] = a; b[n+1] = b }}
"""
GRIDS = {
    (5001,): "grid x in [0, 1], cells 5000",
    (3, 3): "grid y in [0, 1], cells 2; grid x in [0, 1], cells 2",
    (2, 3, 4): "grid x in [0, 1], cells 2, centred; grid y in [0, 1], cells 3, periodic; "
    "grid z in [-1, 0], cells 3",
}
BOX = (2, 3, 4)


def copier(fdsc, shape=BOX):
    solver = build(fdsc, COPY.format(grids=GRIDS[shape]))
    np.save(fdsc.folder / "a.npy", np.zeros(shape))
    np.savetxt(fdsc.folder / "b.csv", np.zeros(shape).reshape(-1, shape[-1]), delimiter=",")
    return solver


def loaded(solver):
    solver("--data=.", "--out=all.npz")
    return dict(np.load(solver.folder / "all.npz"))


def extremes(kind):
    values = np.arange(24).reshape(BOX).astype(kind)
    if values.dtype.kind == "f":
        limits = np.finfo(kind)
        values.flat[:3] = -0.1, limits.smallest_normal, min(limits.max, np.float64(1e300))
    elif values.dtype.kind != "b":
        values.flat[:2] = np.iinfo(kind).min, np.iinfo(kind).max
    return values


@pytest.mark.parametrize("kind", "<f8 >f8 <f4 >f4 <f2 i1 >i2 <i4 <i8 >i8 u1 <u2 >u4 <u8 ?".split())
def test_types(fdsc, kind):
    solver = copier(fdsc)
    np.save(fdsc.folder / "a.npy", extremes(kind))
    assert_array_equal(loaded(solver)["a"], extremes(kind).astype(float))


@pytest.mark.parametrize("shape", GRIDS)
@pytest.mark.parametrize(("order", "version"), [("C", 1), ("F", 2), ("F", 3)])
def test_orders_and_versions(fdsc, shape, order, version):
    solver = copier(fdsc, shape)
    values = np.random.default_rng(1).normal(size=shape)
    with open(fdsc.folder / "a.npy", "wb") as file:
        write_array(file, np.asarray(values, order=order), version=(version, 0))
    assert_array_equal(loaded(solver)["a"], values)


@pytest.mark.parametrize("shape", GRIDS)
def test_what_out_wrote_load_reads(fdsc, shape):
    solver = copier(fdsc, shape)
    random = np.random.default_rng(2)
    values = random.normal(size=shape) * 10.0 ** random.integers(-200, 200, shape)
    np.save(fdsc.folder / "a.npy", values)
    solver("--data=.", "--out=a=b.csv", "--out=a=a.npy")
    found = loaded(solver)
    assert_array_equal([found["a"], found["b"]], [values, values])


def test_a_heading_orders_the_coordinates(fdsc):
    solver = copier(fdsc, (3, 3))
    rows = [f"{x},{y},{x + 10 * y}\n" for x in (1, 0, 0.5) for y in (0, 0.5, 1)]
    (fdsc.folder / "b.csv").write_text("x,y,k\n" + "".join(rows))
    assert_array_equal(loaded(solver)["b"], np.add.outer([0, 5, 10], [0, 0.5, 1]))


@pytest.mark.parametrize(
    ("values", "said"),
    [
        (np.zeros((4, 3, 2)), "its shape is (4, 3, 2), but the grid's is (2, 3, 4)"),
        (np.zeros((4, 3, 2)), "transpose"),
        (np.zeros(24), "its shape is (24,)"),
        (np.float64(1), "its shape is ()"),
        (np.zeros(BOX, complex), "complex"),
        (np.zeros(BOX, object), "Python objects"),
        (np.zeros(BOX, "U1"), "text"),
        (np.zeros(BOX, "f8,f8"), "records"),
        (np.where(np.arange(24).reshape(BOX) == 14, np.nan, 0), "[1, 0, 2] is NaN"),
    ],
)
def test_a_wrong_array_is_refused_at_its_place(fdsc, values, said):
    solver = copier(fdsc)
    np.save(fdsc.folder / "a.npy", values)
    error = solver.error(1, "--data=.")
    assert error.startswith("scheme.fds:4:") and said in error


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: data + data, "several arrays"),
        (lambda data: data[:40], "header is damaged"),
        (lambda data: data[:6] + b"\4" + data[7:], "version is 4"),
        (lambda data: b"", "empty"),
        (lambda data: b"1,2,3", "not an .npy file"),
        (lambda data: b"PK\3\4" + data, ".npz or .xlsx"),
    ],
)
def test_a_damaged_file_is_refused(fdsc, change, said):
    solver = copier(fdsc)
    (fdsc.folder / "a.npy").write_bytes(change((fdsc.folder / "a.npy").read_bytes()))
    assert said in solver.error(1, "--data=.")


def test_paths_are_relative_to_the_scheme(fdsc):
    folder = "-d é 'q' \"r\" $(s) ??)"
    path = fdsc.write(COPY.format(grids=GRIDS[3, 3]), f"{folder}/scheme.fds")
    np.save(path.parent / "a.npy", np.eye(3))
    assert "there is no such file" in fdsc("run", path, status=1).stderr
    (path.parent / "b.csv").write_text("1;2;3\n4;5;6\n7;8;9,5\n")
    assert fdsc.json("run", path)["fields"]["b"]["max"] == 9.5
