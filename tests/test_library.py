"""`fdsc emit --library`: the examples, and the calls through ctypes."""

import ctypes
import importlib.util
import re
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import ROOT
from numpy.testing import assert_allclose, assert_array_equal

EXAMPLES = ROOT / "examples" / "embedding"
QUICK = "CFLAGS=-O0 -Wall -Wextra -Werror"

ROD = """
    param N = 4, r = 1/4
    grid x in [0, 1], cells N
    time t in [0, 1], steps 100
    field u
    initial u = load("u.csv")
    at boundary: u_x = t
    step { u[n+1] = u + r δx² u }
"""


@pytest.fixture(scope="module")
def examples(module_fdsc):
    ignored = shutil.ignore_patterns("heat", "wave", "two_schemes")
    shutil.copytree(EXAMPLES, module_fdsc.folder, ignore=ignored, dirs_exist_ok=True)
    module_fdsc.execute("make", f"FDSC={module_fdsc.program}", QUICK)
    return module_fdsc


@pytest.fixture(scope="module")
def rod_folder(module_fdsc):
    module_fdsc.write("u\n0,5\n0\n0\n0\n0\n", "u.csv")
    module_fdsc("emit", "--library", module_fdsc.write(ROD), "--name=rod", "-o", "rod")
    module_fdsc.execute("make", "-C", "rod", "CC=gcc", QUICK)
    return module_fdsc.folder / "rod"


@pytest.fixture
def new_rod(rod_folder):
    spec = importlib.util.spec_from_file_location("from_python", EXAMPLES / "from_python.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return lambda: module.Solver(rod_folder, "rod")


def adi_factor(mu, cells, *modes):
    halves = 2 * mu * np.sin(np.pi * np.array(modes) / (2 * cells)) ** 2
    return np.prod((1 - halves) / (1 + halves))


def test_two_schemes_in_one_c_program(examples):
    said = examples.execute("./two_schemes").stdout
    values = [float(value) for value in re.findall(r"u = (\S+)", said)]
    plate = adi_factor(0.5 * 0.002 * 64**2, 64, 1, 1) ** np.arange(10, 60, 10)
    string = np.cos(200 * 2 * np.arcsin(0.5 * np.sin(np.pi / 200)))
    assert_allclose(values, [*plate, string], atol=1e-6)


def test_from_python(examples):
    said = examples.execute(sys.executable, "from_python.py").stdout
    expected = adi_factor(0.002 * 64**2, 64, 2, 1) ** 25
    assert float(said.split()[-1]) == pytest.approx(expected, abs=1e-6)


def test_symbols_are_prefixed_and_nothing_prints_exits_or_is_global(examples, rod_folder):
    for name in ("heat", "rod"):
        listing = examples.execute("nm", "-P", f"{name}/lib{name}.a").stdout
        symbols = re.findall(r"^([a-zA-Z]\S*) (\w)", listing, re.MULTILINE)
        exported = [symbol for symbol, kind in symbols if kind.isupper() and kind != "U"]
        assert f"{name}_create" in exported
        assert [symbol for symbol in exported if not symbol.startswith(f"{name}_")] == []
        assert [symbol for symbol, kind in symbols if kind in "bBC"] == []
        forbidden = {"exit", "abort", "printf", "puts", "stdout", "stderr", "setlocale", "signal"}
        assert forbidden.isdisjoint(symbol for symbol, _ in symbols)


def test_errors_are_returned(new_rod, capfd):
    with new_rod() as rod:
        with pytest.raises(RuntimeError, match="no param `n`; the scheme has N, r"):
            rod.set("n", 1)
        with pytest.raises(RuntimeError, match="finite"):
            rod.set("r", np.nan)
        with pytest.raises(RuntimeError, match="no field `v`"):
            rod.field("v")
        rod.set("N", 5)
        with pytest.raises(RuntimeError, match=r"scheme.fds:5:\d+: .*\(5,\).*\(6,\)"):
            rod.step(1)
        rod.set("N", 4)
        rod.set("r", 1e30)
        rod.step(1)
        with pytest.raises(RuntimeError, match="has started"):
            rod.set("r", 1)
        for _ in range(2):
            with pytest.raises(RuntimeError, match="finite"):
                rod.call("run")
    assert capfd.readouterr() == ("", "")


def test_conditions_see_what_the_host_writes(new_rod):
    with new_rod() as rod:
        rod.step(3)
        expected = np.cos(np.pi * rod.coordinates("u")[0])
        rod.field("u")[:] = expected
        rod.step(2)
        for t in (0.03, 0.04):
            wide = np.r_[expected[1] - t / 2, expected, expected[-2] + t / 2]
            expected = expected + np.diff(wide, 2) / 4
        assert_allclose(rod.field("u"), expected, atol=1e-15)


def test_runs_share_nothing(new_rod):
    def run(r, stride):
        with new_rod() as rod:
            rod.set("r", r)
            value = ctypes.c_double()
            rod.call("get", b"r", ctypes.byref(value))
            assert value.value == r
            for _ in range(0, 100, stride):
                rod.field("u")
                rod.step(stride)
            return rod.field("u").copy()

    rates = [0.01, 0.02, 0.03, 0.04]
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(run, rates, [1, 3, 1, 7])), [run(r, 100) for r in rates])
    assert np.float64(sys.float_info.min) / 4 > 0, "subnormals are still flushed in the host"


HOST_WITH_COMMAS = """
    import locale, pathlib, sys
    from from_python import Solver
    locale.setlocale(locale.LC_NUMERIC, "commas")
    with Solver(pathlib.Path(sys.argv[1]), "rod") as rod:
        rod.call("set_data_folder", b".")
        rod.set("N", 4.5)
        try:
            rod.step(1)
        except RuntimeError as error:
            assert "4.5" in str(error), error
        rod.set("N", 4)
        print(rod.field("u")[0], locale.str(0.5))
"""


def test_the_hosts_locale_does_not_matter(fdsc, rod_folder):
    rules = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    letters = "".join(f"<U{code:04X}> \\x{code:02x}\n" for code in range(128))
    fdsc.write(f"<code_set_name> ASCII\nCHARMAP\n{letters}END CHARMAP\n", "letters")
    fdsc.write(rules, "rules")
    fdsc.execute("localedef", "-c", "-f", "./letters", "-i", "./rules", "./commas", status=None)
    fdsc.write("1.25\n0\n0\n0\n0\n", "u.csv")
    host = fdsc.write(HOST_WITH_COMMAS, "host.py")
    env = {"LOCPATH": fdsc.folder, "PYTHONPATH": EXAMPLES}
    assert fdsc.execute(sys.executable, host, rod_folder, env=env).stdout == "1.25 0,5\n"


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("my rod-2.fds", "my_rod_2"),
        ("string.fds", "scheme_string"),
        ("2d.fds", "scheme_2d"),
        ("热.fds", "scheme"),
    ],
)
def test_the_name_comes_from_the_file(fdsc, file, name):
    assert fdsc.json("emit", "--library", fdsc.write(ROD, file), "-o", "out")["name"] == name
    assert f"int {name}_step(" in (fdsc.folder / "out" / f"{name}.h").read_text()


@pytest.mark.parametrize("words", ["--library --name=a-b", "--library --name=math", "--name=rod"])
def test_a_bad_name_is_refused(fdsc, words):
    assert "name" in fdsc("emit", fdsc.write(ROD), "-o", "out", *words.split(), status=2).stderr
    assert not (fdsc.folder / "out").exists()
