"""What is measured against what, and the targets. The contenders of a group take turns."""

import math
import platform
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from contenders import HERE, Bench, Contender, Failure, Figures, Work, execute
from table import Row
from traffic import BLOCK, Split, predict

Rows = Iterator[Row]
TRAFFIC = ("messages", "bytes")
LEVEL = 0.9  # "no slower", with room for the noise of a measurement


def adi2d(bench: Bench) -> Rows:
    for cells, steps in ((1000, 100), (1024, 100), (4000, 20)):
        work, large = bench.work("adi2d", 2, cells, steps), cells > 2000
        ours = bench.ours(work)
        textbook = bench.yardstick("textbook", "textbook loops", work)
        lapack = bench.yardstick("lapack", "ADI on dpttrs", work)
        yield Row(str(work), ours, [textbook], at_least=6 if large else 10)
        yield Row(str(work), ours, [lapack], at_least=None if large else 5)
        if large:
            yield Row(str(work), ours, [bench.one_pass()], at_least=0.45)
            yield Row(f"{work}, peak memory", ours, figure="arrays", at_most=2.3)


def adi3d(bench: Bench) -> Rows:
    plane = bench.work("adi2d", 2, 1000, 100)
    textbook, one_pass = bench.yardstick("textbook", "textbook loops, 2-D", plane), bench.one_pass()
    for cells in (250, 256):
        work = bench.work("adi3d", 3, cells, 20)
        ours = bench.ours(work)
        yield Row(str(work), ours, [textbook], at_least=4)
        yield Row(str(work), ours, [one_pass], at_least=0.35)
        yield Row(f"{work}, peak memory", ours, figure="arrays", at_most=2.3)


def adi_kinds(bench: Bench) -> Rows:
    constant = bench.ours(bench.work("adi2d", 2, 1000, 200))
    for scheme, target in (("adi_varying", 0.33), ("adi_periodic", 0.6)):
        work = bench.work(scheme, 2, 1000, 200)
        yield Row(str(work), bench.ours(work), [constant], at_least=target)


def line(bench: Bench) -> Rows:
    work = bench.work("line", 1, 10_000_000, 20)
    yield Row(str(work), bench.ours(work), [bench.yardstick("line", "dpttrs", work)], at_least=3)


def against_peers(bench: Bench, work: Work, target: float) -> Row:
    peers = bench.peers(work)
    return Row(str(work), bench.ours(work), peers, at_least=target if peers else None)


def heat2d(bench: Bench) -> Rows:
    for cells, steps, target in ((250, 20_000, 1.5), (1000, 2000, 1.5), (4000, 96, 3)):
        yield against_peers(bench, bench.work("heat2d", 2, cells, steps), target)


def heat3d(bench: Bench) -> Rows:
    yield against_peers(bench, bench.work("heat3d", 3, 250, 64), 1.5)


def wave(bench: Bench) -> Rows:
    yield against_peers(bench, bench.work("wave", 3, 250, 32), 1.2)


def water(bench: Bench) -> Rows:
    yield against_peers(bench, bench.work("water", 2, 1000, 100), 1.5)


def heat_kinds(bench: Bench) -> Rows:
    simplest = bench.ours(bench.work("heat2d", 2, 4000, 96))
    for scheme in ("heat_periodic", "heat_moving", "heat_source"):
        work = bench.work(scheme, 2, 4000, 96)
        yield Row(str(work), bench.ours(work), [simplest])


def poisson(bench: Bench) -> Rows:
    for dims, smaller, cells in ((2, 1000, 2000), (3, 100, 200)):
        work = bench.work(f"poisson{dims}d", dims, cells)
        ours, small = bench.ours(work), bench.ours(bench.work(work.scheme, dims, smaller))
        hypre = bench.hypre(work)
        yield Row(
            str(work), ours, [hypre] if hypre else [], "seconds", at_most=1 if hypre else None
        )
        yield Row(f"{work}, growth", ours, [small], "iterations", at_most=1)
        yield Row(f"{work}, growth", ours, [small], at_least=LEVEL)
        yield Row(f"{work}, peak memory", ours, figure="arrays", at_most=10)


def start(bench: Bench) -> Rows:
    for work in (bench.work("adi2d", 2, 1000, 1), bench.work("adi3d", 3, 100, 1)):
        for state, limit in (("cold", 2), ("cached", 0.1)):
            ours = bench.first_result(work, cached=state == "cached")
            yield Row(f"{work}, first result, {state}", ours, figure="seconds", at_most=limit)


def godunov(bench: Bench) -> Rows:
    def check(solver: Path) -> None:
        """On Sod's tube the density stays between its two initial values, and mass is kept."""
        fields = execute([solver, "--json"], bench.environment())["fields"]
        found = next(iter(fields.values()))
        for key, right in (("min", 0.125), ("max", 1), ("integral", 0.5625)):
            if not abs(found[key] - right) < 5e-3:
                raise Failure(f"wrong answer: the density's {key} is {found[key]}")

    ours = bench.compile_time(HERE.parent.parent / "schemes/nonlinear/euler_godunov.fds", check)
    yield Row("Godunov for Euler, compiling", ours, figure="seconds", at_most=5)


def threads(bench: Bench) -> Rows:
    for scheme, cells, steps, busy in (
        ("heat2d", 32, 200_000, False),
        ("adi2d", 64, 20_000, False),
        ("heat2d", 1000, 1000, True),
        ("adi2d", 1000, 200, True),
    ):
        work = bench.work(scheme, 2, cells, steps)
        all_threads, one = bench.ours(work, busy=busy), bench.ours(work, threads=1, busy=busy)
        label = f"{work}, busy machine" if busy else str(work)
        yield Row(label, all_threads, [one], at_least=LEVEL, other="one thread")


def cliffs(bench: Bench) -> Rows:
    for scheme, steps in (("heat2d", 1000), ("adi2d", 200)):
        work = bench.work(scheme, 2, 1000, steps)
        usual = bench.ours(work)
        for cells in (1023, 1024):  # a row has one point more than it has cells
            power = bench.work(scheme, 2, cells, steps)
            yield Row(str(power), bench.ours(power), [usual], at_least=LEVEL)
        tiny = bench.ours(replace(work, amplitude=1e-307))
        yield Row(f"{work}, subnormal", tiny, [usual], at_least=LEVEL)


def scaling(bench: Bench) -> Rows:
    for scheme, steps in (("heat2d", 48), ("adi2d", 10)):
        work = bench.work(scheme, 2, 3000, steps)
        usual = bench.ours(work)
        for what, more in (
            ("points", replace(work, cells=round(work.cells * 10**0.5))),
            ("steps", replace(work, steps=10 * work.steps)),
        ):
            label, ours = f"{work}, ten times the {what}", bench.ours(more)
            yield Row(label, ours, [usual], "seconds", at_most=11)
            yield Row(label, ours, [usual], "arrays", at_most=1.1)


def cpus(bench: Bench) -> Rows:
    if platform.machine() != "x86_64":
        return
    has_avx2 = "avx2" in Path("/proc/cpuinfo").read_text()
    for work in (bench.work("heat2d", 2, 1000, 1000), bench.work("adi2d", 2, 1000, 200)):
        native = bench.ours(work)
        for name, cpu in [("AVX2", "haswell")] * has_avx2 + [("SSE2", "x86-64")]:
            yield Row(f"{work}, {name} only", bench.ours(work, cpu=cpu), [native])


def ranks(bench: Bench) -> Rows:
    for scheme, steps in (("heat3d", 64), ("adi3d", 20)):
        work = bench.work(scheme, 3, 250, steps)
        one, two = bench.ranks(work, (1, 1, 1), threads=2), bench.ranks(work, (2, 1, 1))
        other = "one rank of two threads"
        yield Row(f"{work}, two ranks", two, [one], at_least=0.8, other=other)
        yield Row(f"{work}, two ranks, peak memory", two, [one], "arrays", at_most=0.6, other=other)
        for axis, split in (("y", (1, 2, 1)), ("z", (1, 1, 2))):
            yield Row(
                f"{work}, two ranks along {axis}", bench.ranks(work, split), [one], other=other
            )


def traffic_of(bench: Bench, scheme: str) -> Rows:
    """Counts only, since the ranks outnumber the cores. The model has not seen the count at 64."""
    fitted: list[Split] = [(2, 1, 1), (2, 2, 1), (2, 2, 2), (3, 3, 3)]

    @cache
    def count(split: Split) -> Figures:
        """The difference of two runs leaves out what is sent only once."""
        works = (Work(scheme, 3, 8 if bench.smoke else BLOCK, m, cubes=split) for m in (12, 24))
        short, long = (bench.on_ranks(work, split)["ranks"] for work in works)
        return {key: (long[key] - short[key]) / 12 for key in TRAFFIC} | {"seconds": 0}

    def modelled(split: Split) -> Figures:
        def one(figure: str) -> float:
            counts = [(known, count(known)[figure]) for known in fitted]
            return predict(figure, counts, "adi" in scheme, split)

        return {figure: one(figure) for figure in TRAFFIC} | {"seconds": 0}

    for split in (*fitted, (4, 4, 4), (10, 10, 10)):
        label = f"{scheme}, {math.prod(split)} ranks"
        model = Contender("the model", partial(modelled, split))
        counted = Contender(label, partial(count, split))
        for figure in TRAFFIC:
            if split[0] < 10:
                yield Row(label, counted, [model], figure)
            else:
                yield Row(f"{label}, **predicted**", model, figure=figure)


def traffic(bench: Bench) -> Rows:
    for scheme in ("heat3d", "adi3d"):
        yield from traffic_of(bench, scheme)


ALL = (adi2d, adi3d, adi_kinds, line, heat2d, heat3d, wave, water, heat_kinds, poisson)
GROUPS: dict[str, Callable[[Bench], Rows]] = {
    group.__name__: group
    for group in (*ALL, start, godunov, threads, cliffs, scaling, cpus, ranks, traffic)
}
