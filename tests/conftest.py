"""Fixtures for the end-to-end tests.

    def test_heat(fdsc):
        path = fdsc.write(HEAT)                          # a file in the test's own folder
        report = fdsc.json("run", path, "--set", "N=8")  # must succeed
        u = fdsc.field(path, "u", "--set", "N=8")        # the final level, as an array
        done = fdsc("check", path, status=1)             # done.stdout, done.stderr

$FDSC names the program; the default is build/fdsc. All tests share one private cache.
"""

import json
import os
import signal
import subprocess
import textwrap
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("FDSC", ROOT / "build" / "fdsc")).resolve()
SANITIZED_BUILD = PROGRAM.parent / "sanitized"  # made by `make sanitized`
TIMEOUT = 300
# For solvers. Unoptimized, since compiling their runtime takes longer than any run.
SANITIZERS = "-O0 -fsanitize=address,undefined -fno-sanitize-recover=all"

# A shell's background job ignores SIGINT, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


def parse_json(text):
    """The one object that `text` must be."""
    value = json.loads(text, parse_constant=refuse_constant)
    assert isinstance(value, dict), text
    return value


class Fdsc:
    """Runs the program, and others, in one test's folder."""

    root = ROOT
    program = PROGRAM
    sanitizers = SANITIZERS

    def __init__(self, folder, environment):
        self.folder = folder
        self.environment = dict(environment)

    def write(self, text, name="scheme.fds"):
        """Writes bytes as they are, or text without its indent, and returns the path."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        data = text if isinstance(text, bytes) else textwrap.dedent(text).lstrip("\n").encode()
        path.write_bytes(data)
        return path

    def options(self, env=None, cwd=None):
        """Arguments for subprocess; a variable set to None in `env` is taken away."""
        merged = {**self.environment, **(env or {})}
        return {
            "env": {name: str(value) for name, value in merged.items() if value is not None},
            "cwd": cwd or self.folder,
            "encoding": "utf-8",
            "errors": "replace",
        }

    def execute(self, *words, status=0, env=None, cwd=None, **more):
        """Runs any program, which must end with `status` unless that is None."""
        more.setdefault("timeout", TIMEOUT)
        if "input" not in more:
            more.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run(words, capture_output=True, **self.options(env, cwd), **more)
        said = f"{' '.join(map(str, words))}\nexit {done.returncode}\n{done.stdout}{done.stderr}"
        assert "Sanitizer" not in done.stderr and "runtime error:" not in done.stderr, said
        assert status is None or done.returncode == status, said
        return done

    def __call__(self, *words, **more):
        return self.execute(self.program, *words, **more)

    def start(self, *words, env=None, cwd=None, **more):
        """Starts the program and returns the Popen, its output piped."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([self.program, *words], **self.options(env, cwd), **pipes | more)

    def json(self, command, *words, **more):
        return parse_json(self(command, "--json", *words, **more).stdout)

    def field(self, path, name="u", *words, **more):
        """Runs a scheme and returns the final level of one field."""
        out = self.folder / f"final-{name}.npy"
        self("run", path, "--out", f"{name}={out}", *words, **more)
        return np.load(out)


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    """Variables for every program that the tests start."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    unwanted = ("CC", "CFLAGS", "MAKEFLAGS", "MAKELEVEL", "MFLAGS", "BUILD", "OMP_NUM_THREADS")
    kept = {name: value for name, value in os.environ.items() if name not in unwanted}
    return {"FDSC_CACHE": str(shared / "cache"), **kept, "OMP_WAIT_POLICY": "passive"}


@pytest.fixture
def fdsc(tmp_path, environment):
    return Fdsc(tmp_path, environment)


@pytest.fixture(scope="module")
def module_fdsc(tmp_path_factory, environment):
    """The same, for fixtures that a whole file shares."""
    return Fdsc(tmp_path_factory.mktemp("module"), environment)


def pytest_unconfigure(config):
    """Ends the output with one plain line of counts."""
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is None or hasattr(config, "workerinput") or not reporter.stats:
        return
    passed, failed, errors, skipped = (
        len(reporter.stats.get(outcome, ())) for outcome in ("passed", "failed", "error", "skipped")
    )
    print(f"{passed} passed, {failed + errors} failed" + (f", {skipped} skipped" * bool(skipped)))
