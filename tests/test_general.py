"""The general solver end to end, against SciPy's sparse direct solve and closed forms."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve


def second_difference(cells, length=1.0):
    """On all points; the first and last rows are for the caller to replace."""
    shape = (cells + 1, cells + 1)
    return sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], shape).tolil() * (cells / length) ** 2


def points(*cells):
    return np.meshgrid(*(np.linspace(0, 1, n + 1) for n in cells), indexing="ij")


def on_boundary(shape):
    mask = np.ones(shape, bool)
    mask[(slice(1, -1),) * len(shape)] = False
    return mask


def solve_holding(matrix, source, held, values):
    """With the rows of the held points replaced by their values."""
    mask = held.ravel()
    rows = sparse.diags(1.0 * ~mask) @ matrix + sparse.diags(1.0 * mask)
    scale = 1 / abs(rows).sum(axis=1).A1
    right = np.where(held, values, source).ravel()
    return spsolve((sparse.diags(scale) @ rows).tocsc(), scale * right).reshape(held.shape)


def settings(**values):
    return [word for name, value in values.items() for word in ("--set", f"{name}={value}")]


def assert_close(ours, theirs):
    assert abs(ours - theirs).max() < 1e-8 * abs(theirs).max()


TRANSPORT = """
    param M = 8, N = 8, jump = 1, wind = 0, k2 = 0, R = 0
    grid x in [0, 1], cells M
    grid y in [0, 1], cells N
    field u
    let a = if(x > 0.3001 and y > 0.6001, jump, 1)
    at boundary: u = x + y²
    solve {
      u = 2 where (x − 0.6)² + (y − 0.3)² < R²
      Dcx(a Dcx u) + Dcy(a Dcy u) − wind D₀x u + k2 u = cos(3x y) otherwise
    }
"""


@pytest.mark.parametrize(
    ("m", "n", "jump", "wind", "k2", "radius"),
    [
        (2, 3, 1, 0, 0, 0),
        (91, 77, 1, 0, 0, 0.2001),
        (64, 128, 1e5, 0, 0, 0),
        (400, 31, 1e-3, 0, 0, 0.1001),
        (80, 80, 1, 40, 0, 0.1001),
        (70, 60, 1, 3000, 0, 0),
        (90, 90, 1, 0, 2000, 0.1001),
    ],
)
def test_jumps_wind_waves_and_a_hole(fdsc, m, n, jump, wind, k2, radius):
    x, y = points(m, n)

    def flux_form(axis, cells):
        step = sparse.diags([-1.0, 1.0], [0, 1], (cells, cells + 1)) * cells
        factors = (step, sparse.eye(n + 1)) if axis == 0 else (sparse.eye(m + 1), step)
        gradient = sparse.kron(*factors)
        face_x, face_y = (abs(gradient) @ c.ravel() / (2 * cells) for c in (x, y))
        a = np.where((face_x > 0.3001) & (face_y > 0.6001), jump, 1.0)
        return -gradient.T @ sparse.diags(a) @ gradient

    centred = sparse.kron(sparse.diags([-0.5, 0.5], [-1, 1], (m + 1, m + 1)) * m, sparse.eye(n + 1))
    matrix = flux_form(0, m) + flux_form(1, n) - wind * centred + k2 * sparse.eye(x.size)
    hole = (x - 0.6) ** 2 + (y - 0.3) ** 2 < radius**2
    values = np.where(hole, 2, x + y**2)
    expected = solve_holding(matrix, np.cos(3 * x * y), hole | on_boundary(x.shape), values)
    words = settings(M=m, N=n, jump=jump, wind=wind, k2=k2, R=radius)
    assert_close(fdsc.field(fdsc.write(TRANSPORT), "u", *words), expected)


def test_robin_neumann_and_periodic_sides_in_three_dimensions(fdsc):
    path = fdsc.write("""
        grid x in [0, 1], cells 14
        grid y in [0, 1], cells 11, periodic
        grid z in [0, 1], cells 17
        field u
        at x = 0, x = 1: u_n + 2u = 1
        at z = 0, z = 1: u_z = 0
        solve { D2x u + D2y u + 30 D2z u = x z + sin(2πy) }
    """)
    along_x, along_y, along_z = second_difference(14), second_difference(10), second_difference(17)
    along_y *= (11 / 10) ** 2
    along_y[0, -1] = along_y[-1, 0] = 11**2
    for end, inside in ((0, 1), (-1, -2)):
        along_x[end, inside] *= 2
        along_x[end, end] -= 2 * 2 * 14
        along_z[end, inside] *= 2
    x, y, z = (c[:, :-1] for c in points(14, 11, 17))
    source = x * z + np.sin(2 * np.pi * y)
    source[[0, -1]] -= 2 * 14
    matrix = sparse.kronsum(sparse.kronsum(30 * along_z, along_y), along_x)
    assert_close(fdsc.field(path), spsolve(matrix.tocsc(), source.ravel()).reshape(x.shape))


def test_clamped_plate(fdsc):
    path = fdsc.write("""
        param N = 40
        grid x in [0, 1], cells N
        grid y in [0, 1], cells N
        field w
        at boundary: w = 0, w_n = 0
        solve { (D2x + D2y)² w = 1 }
    """)
    # Timoshenko's deflection at the centre is 0.00126; series give 0.00126532.
    coarse, fine = (fdsc.field(path, "w", *settings(N=n))[n // 2, n // 2] for n in (100, 200))
    assert (4 * fine - coarse) / 3 == pytest.approx(0.00126532, abs=1e-8)


def test_coupled_fields(fdsc):
    path = fdsc.write("""
        grid x in [0, 1], cells 30
        grid y in [0, 1], cells 21
        field u, v
        at boundary: u = x, v = 0
        let L = D2x + D2y
        solve { [L u − v, L v + 50u] = [0, y] }
    """)
    x, y = points(30, 21)
    laplacian, one = (
        sparse.kronsum(second_difference(21), second_difference(30)),
        sparse.eye(x.size),
    )
    matrix = sparse.bmat([[laplacian, -one], [50 * one, laplacian]])
    held = np.array([on_boundary(x.shape)] * 2)
    expected = solve_holding(matrix, np.array([0 * y, y]), held, np.array([x, 0 * x]))
    assert_close(np.array([fdsc.field(path, "u"), fdsc.field(path, "v")]), expected)


def test_one_sided_insulated_sides_give_the_solution_with_integral_zero(fdsc):
    path = fdsc.write("""
        grid x in [0, 1], cells 70
        grid y in [0, 1], cells 61
        field u
        let U = x² + 2y²
        at x = 0, x = 1: u_x = 2x, by one_sided(2)
        at y = 0, y = 1: u_y = 4y, by one_sided(2)
        solve { D2x u + D2y u = 6 }
    """)
    x, y = points(70, 61)
    # The scheme is exact for it, and the trapezoid rule overshoots ∫x² by Δx²/6.
    assert_close(fdsc.field(path), x**2 + 2 * y**2 - (1 + 1 / (6 * 70**2) + 2 / (6 * 61**2)))


def test_iterations_do_not_grow_with_the_grid(fdsc):
    path = fdsc.root / "tests" / "bench" / "poisson2d.fds"
    sizes = (100, 333, 1000)
    reports = [fdsc.json("run", path, *settings(N=n)) for n in sizes]
    counts = [report["iterations"] for report in reports]
    assert max(counts) <= min(counts) + 1 <= 12
    constants = [
        report["fields"]["u"]["error_max"] * n**2 for report, n in zip(reports, sizes, strict=True)
    ]
    assert constants == pytest.approx([constants[0]] * 3, rel=0.01)
