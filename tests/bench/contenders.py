"""The programs that are measured. Each run checks its answer and gives a few named figures."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
TOLERANCE = 1e-9  # the answers are of size 1, and differ by rounding alone
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
Report = dict[str, Any]
Figures = dict[str, float]


class Failure(Exception):
    """A program failed, or its answer is wrong."""


@dataclass(frozen=True)
class Work:
    """One of this folder's schemes at one size. A steady one has no steps."""

    scheme: str
    dims: int
    cells: int
    steps: int = 0
    amplitude: float | None = None
    cubes: tuple[int, ...] = ()  # how many grids of that size lie along each axis

    def __str__(self) -> str:
        return f"{self.scheme} {self.cells}{['', '²', '³'][self.dims - 1]}"

    @property
    def path(self) -> Path:
        return HERE / f"{self.scheme}.fds"

    @property
    def points(self) -> int:
        return int(self.cells**self.dims)

    def options(self) -> list[str]:
        params = {"N": self.cells, "M": self.steps, "A": self.amplitude}
        params |= zip("XYZ", self.cubes, strict=False)
        return [word for k, v in params.items() if v for word in ("--set", f"{k}={v}")]

    def figures(self, report: Report) -> Figures:
        seconds = max(float(report["seconds"]), 1e-9)
        return {
            "seconds": seconds,
            "rate": self.points * max(self.steps, 1) / seconds / 1e9,
            "arrays": report.get("peak", 0) / (8 * (self.cells + 1) ** self.dims),
            "iterations": report.get("iterations") or 0,
        }


@dataclass(eq=False)
class Contender:
    name: str
    run: Callable[[], Figures]
    rounds: list[Figures] = field(default_factory=list)
    failure: str = ""


def execute(words: Sequence[str | Path], environment: dict[str, str]) -> Report:
    """The JSON that a program prints, with its `wall` seconds and its `peak` memory in bytes."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        began = time.perf_counter()
        try:
            child = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=out, stderr=err, env=environment
            )
        except OSError as error:
            raise Failure(str(error)) from error
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - began
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if child.returncode != 0:
            said = err.read() or out.read()
            raise Failure(f"{' '.join(map(str, words))}: exit {child.returncode}\n{said}")
        return {**parse(out.read()), "wall": wall, "peak": 1024 * usage.ru_maxrss}


def parse(text: str) -> Report:
    try:
        return dict(json.loads(text))
    except ValueError as error:
        raise Failure(f"not a JSON object: {text[:200]!r}") from error


def require_small(what: str, difference: float, tolerance: float = TOLERANCE) -> None:
    if not abs(difference) <= tolerance:
        raise Failure(f"wrong answer: {what} is off by {difference:.3g}")


@contextmanager
def busy_machine(count: int) -> Iterator[None]:
    """Keeps so many processes spinning. Each also ends by itself, should this one be killed."""
    spin = "import time\nend = time.time() + 120\nprint(flush=True)\nwhile time.time() < end: pass"
    with ExitStack() as stack:
        for _ in range(count):
            spinner = subprocess.Popen([sys.executable, "-c", spin], stdout=subprocess.PIPE)
            stack.enter_context(spinner)
            stack.callback(spinner.kill)
            assert spinner.stdout
            spinner.stdout.readline()
        yield


@dataclass
class Bench:
    """Makes contenders. fdsc runs as a user would run it; the others get pinned threads."""

    fdsc: Path
    programs: Path  # the folder with yardstick and hypre_poisson
    python: Path | None  # an interpreter that has the peers
    scratch: Path
    threads: int
    smoke: bool
    helpers: ExitStack = field(default_factory=ExitStack)  # closed after each group
    references: dict[Work, Report] = field(default_factory=dict)

    def work(self, scheme: str, dims: int, cells: int, steps: int = 0) -> Work:
        if self.smoke:
            cells = min(cells, (1000, 24, 12)[dims - 1] + cells % 7)
            steps = min(steps, 4)
        return Work(scheme, dims, cells, steps)

    def environment(self, pinned: bool = False, **more: str) -> dict[str, str]:
        settings = {"OMP_NUM_THREADS": str(self.threads), "PYTHONDONTWRITEBYTECODE": "1"}
        if pinned and not self.smoke:
            settings |= {"OMP_PROC_BIND": "true", "OMP_PLACES": "cores"}
        kept = {k: v for k, v in os.environ.items() if self.smoke or not k.startswith("OMP_")}
        return kept | settings | more

    def solve(self, work: Work, threads: int, *build_options: str) -> Report:
        solver = self.scratch / "".join((work.scheme, *build_options))
        if not solver.exists():
            build: list[str | Path] = [self.fdsc, "build", work.path, "-o", solver, "--json"]
            execute([*build, *build_options], self.environment())
        options = [*work.options(), "--threads", str(threads), "--json"]
        return execute([solver, *options], self.environment())

    def check(self, work: Work, report: Report) -> None:
        """Against the closed form; else against a run that was, or against the plain loops."""
        for name, found in report["fields"].items():
            if "error_max" in found:
                # A long run decays to almost nothing, and subnormal values may be flushed to zero.
                size = found["max"] if work.steps else 1
                tolerance = 2 * work.amplitude if work.amplitude else size * self.tolerance(work)
                require_small(name, found["error_max"], tolerance)
                self.references.setdefault(work, report)
                continue
            if work not in self.references:
                self.references[work] = self.solve(work, self.threads, "--plain")
            for key in ("min", "max", "integral"):
                right = self.references[work]["fields"][name][key]
                require_small(f"the {key} of {name}", found[key] - right)

    @staticmethod
    def tolerance(work: Work) -> float:
        """A steady problem's `exact` is that of its PDE, which the grid misses by up to 0.1 Δx²."""
        return TOLERANCE if work.steps else 0.15 / work.cells**2

    def ours(self, work: Work, threads: int = 0, cpu: str = "", busy: bool = False) -> Contender:
        def run() -> Figures:
            with busy_machine(self.threads if busy else 0):
                report = self.solve(work, threads or self.threads, *(("--cpu", cpu) if cpu else ()))
            self.check(work, report)
            return work.figures(report)

        return Contender(f"fdsc, {work}", run)

    def on_ranks(self, work: Work, split: Sequence[int], threads: int = 1) -> Report:
        solver = self.scratch / f"{work.scheme}--mpi"
        if not solver.exists():
            build: list[str | Path] = [self.fdsc, "build", work.path, "-o", solver, "--json"]
            execute([*build, "--mpi"], self.environment())
        start = ["mpiexec", "--oversubscribe", "--bind-to", "none", "-n", str(math.prod(split))]
        options = ["--split", "x".join(map(str, split)), "--threads", str(threads), "--json"]
        report = execute([*start, solver, *work.options(), *options], self.environment() | AS_ROOT)
        self.check(work, report)
        return report

    def ranks(self, work: Work, split: Sequence[int], threads: int = 1) -> Contender:
        """Its peak memory is that of the largest rank."""
        name = f"fdsc, {work}, {'×'.join(map(str, split))} ranks"
        return Contender(name, lambda: work.figures(self.on_ranks(work, split, threads)))

    def program(self, name: str, work: Work, words: Sequence[str | Path], **env: str) -> Contender:
        def run() -> Figures:
            report = execute(words, self.environment(pinned=not env, **env))
            require_small("the solution", report["error"], self.tolerance(work))
            return work.figures(report)

        return Contender(name, run)

    def yardstick(self, kind: str, name: str, work: Work) -> Contender:
        words = [str(self.programs / "yardstick"), kind, str(work.cells), str(work.steps)]
        return self.program(name, work, words)

    def one_pass(self) -> Contender:
        return self.yardstick("stream", "one pass", self.work("stream", 1, 1 << 25, 20))

    def hypre(self, work: Work) -> Contender | None:
        if not self.python:
            return None
        program = self.programs / "hypre_poisson"
        words = ["mpirun", "-n", str(self.threads), str(program), str(work.dims), str(work.cells)]
        return self.program("hypre", work, words, OMP_NUM_THREADS="1", **AS_ROOT)

    def peers(self, work: Work) -> list[Contender]:
        return [self.peer(name, work) for name in ("Devito", "pystencils") if self.python]

    def peer(self, name: str, work: Work) -> Contender:
        """A process that lives through the rounds, so that it compiles and tunes only once."""
        started: list[subprocess.Popen[str]] = []

        def run() -> Figures:
            if not started:
                script = HERE / f"peer_{name.lower()}.py"
                words = map(str, (self.python, script, work.scheme, work.cells, work.steps))
                pipe, environment = subprocess.PIPE, self.environment(pinned=True)
                child = subprocess.Popen(
                    list(words), stdin=pipe, stdout=pipe, text=True, env=environment
                )
                started.append(self.helpers.enter_context(child))
            assert started[0].stdin and started[0].stdout
            print(file=started[0].stdin, flush=True)
            report = parse(started[0].stdout.readline())
            self.check(work, report)
            contender.name = f"{name} ({report['setting']})"
            return work.figures(report)

        contender = Contender(name, run)
        return contender

    def first_result(self, work: Work, cached: bool) -> Contender:
        """The wall time of `fdsc run`, with a cache that is empty or holds this solver."""

        def run() -> Figures:
            with tempfile.TemporaryDirectory(dir=self.scratch) as empty:
                cache = self.scratch / f"cache-{work.scheme}" if cached else Path(empty) / "cache"
                words = [str(self.fdsc), "run", str(work.path), *work.options(), "--json"]
                for _ in range(2 if cached and not cache.exists() else 1):
                    report = execute(words, self.environment(FDSC_CACHE=str(cache)))
            self.check(work, report)
            return {"seconds": report["wall"]}

        return Contender(f"fdsc, {work}", run)

    def compile_time(self, path: Path, check: Callable[[Path], None]) -> Contender:
        """The wall time of `fdsc build` with an empty cache. `check` is given the solver."""

        def run() -> Figures:
            with tempfile.TemporaryDirectory(dir=self.scratch) as empty:
                solver, cache = Path(empty) / "solver", f"{empty}/cache"
                words = [str(self.fdsc), "build", str(path), "-o", str(solver), "--json"]
                report = execute(words, self.environment(FDSC_CACHE=cache))
                check(solver)
            return {"seconds": report["wall"]}

        return Contender(f"fdsc, {path.stem}", run)
