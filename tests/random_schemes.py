"""Seeded random linear schemes, as .fds text and as dense matrices that owe nothing to fdsc.

A scheme is  P u[n+1] = Q u[n] + f,  where Q is any stencil of radius one and P is the identity, a
three-point operator along one axis, a product of those, or a sum of them.
"""

import itertools
import random
from dataclasses import dataclass

import numpy as np

NAMES = "xyz"
STEPS = 3


def number(rng, size=1.0):
    return round(rng.uniform(-size, size), 3)


@dataclass
class Side:
    """u + slope·u_axis = data, or with no `value` the derivative alone."""

    value: float
    slope: float
    rate: float  # the data are rate·t + the sum of the coordinates
    one_sided: bool


class Axis:
    def __init__(self, rng, name):
        self.name = name
        self.kind = rng.choice(["plain", "plain", "centred", "periodic", "centred at 0"])
        self.length = rng.choice([1, 2])
        self.sides = [] if self.kind == "periodic" else [self.side(rng, end) for end in (0, 1)]

    def is_inside(self, end):
        return self.kind == "centred" or (self.kind == "centred at 0" and end == 0)

    def side(self, rng, end):
        value, slope = rng.choice([(1, 0), (1, 0), (0, 1), (1, 1 if end else -1)])
        one_sided = bool(slope) and not self.is_inside(end) and rng.random() < 0.3
        return Side(value, slope, rng.choice([0, number(rng)]), one_sided)

    def line(self):
        tail = "" if self.kind == "plain" else f", {self.kind}"
        return f"grid {self.name} in [0, {self.length}], cells N{self.name}{tail}"

    def step(self, cells):
        return self.length / (cells - 0.5 * (self.kind == "centred at 0"))

    def count(self, cells):
        return cells + (self.kind == "plain")

    def coordinate(self, cells, index):
        if self.kind == "periodic":
            index %= cells
        return (index + 0.5 * self.is_inside(0)) * self.step(cells)

    def least_cells(self):
        return 3 if any(side.one_sided for side in self.sides) else 1


class Scheme:
    def __init__(self, seed, dims=None, form=None):
        rng = random.Random(seed)
        self.axes = [Axis(rng, name) for name in NAMES[: dims or rng.choice([1, 2, 2, 3])]]
        dims = len(self.axes)
        self.form = form or rng.choice(["explicit", "line", "product", "sum"])
        offsets = list(itertools.product((-1, 0, 1), repeat=dims))
        chosen = rng.sample(offsets, min(5, len(offsets)))
        self.right = {offset: number(rng, 0.2) for offset in chosen}
        self.wobble = rng.choice([0, 0.3])  # how much the implicit weights vary with place
        self.drift = rng.choice([0, 0, 0.5])  # and with time
        implicit = {"explicit": [], "line": [rng.randrange(dims)]}.get(self.form, range(dims))
        self.factors = {a: (rng.choice([0.2, 0.7]), rng.choice([0.4, 0.7])) for a in implicit}

    def variation(self, axis):
        """In a product a factor varies along its own axis alone, and so commutes with the rest."""
        return [axis] if self.form == "product" else list(range(len(self.axes)))

    def left_operator(self):
        terms = []
        for axis, (before, after) in self.factors.items():
            place = " + ".join(NAMES[a] for a in self.variation(axis))
            scale = f"(1 + {self.wobble} sin({place}) + {self.drift} sin²(t))"
            terms.append(f"{scale} ({before} δ₋{NAMES[axis]} − {after} δ₊{NAMES[axis]})")
        if self.form == "product":
            return "".join(f"(1 + {term})" for term in terms)
        return "(" + " + ".join(["1", *terms]) + ")"

    def text(self, scale="", moved=False, order=None):
        """The file. Its equation may be rearranged, and its axes declared in any order."""
        total = " + ".join(axis.name for axis in self.axes)
        lines = ["param M = 3, " + ", ".join(f"N{axis.name} = 4" for axis in self.axes)]
        lines += [self.axes[a].line() for a in order or range(len(self.axes))]
        lines += ["time t in [0, M/10], steps M", "field u", f"initial u = cos(3({total}) + x²)"]
        for axis in self.axes:
            for end, side in enumerate(axis.sides):
                left = f"{side.value} u + ({side.slope}) u_{axis.name}"
                by = ", by one_sided(2)" * side.one_sided
                lines.append(
                    f"at {axis.name} = {end * axis.length}: {left} = ({side.rate}) t + {total}{by}"
                )
        terms = [
            f"({weight}) " + "".join(f"E{NAMES[a]}^({o}) " for a, o in enumerate(offset) if o) + "u"
            for offset, weight in self.right.items()
        ]
        right = " + ".join(terms) + f" + Δt exp(−t) sin({total})"
        left = f"{self.left_operator()} u[n+1]"
        equation = (
            f"{scale}({right}) − {scale}{left} = 0"
            if moved
            else f"{scale}{left} = {scale}({right})"
        )
        return "\n".join([*lines, f"step {{ {equation} }}"]) + "\n"

    def settings(self, cells):
        pairs = zip(self.axes, cells, strict=True)
        return [word for axis, count in pairs for word in ("--set", f"N{axis.name}={count}")]


class Dense:
    """The scheme on one grid, with one unknown for every point and every ghost."""

    def __init__(self, scheme, cells):
        self.scheme, self.cells = scheme, cells
        self.counts = [axis.count(n) for axis, n in zip(scheme.axes, cells, strict=True)]
        spans = [
            range(count) if axis.kind == "periodic" else range(-1, count + 1)
            for axis, count in zip(scheme.axes, self.counts, strict=True)
        ]
        self.points = list(itertools.product(*spans))
        self.numbers = {point: i for i, point in enumerate(self.points)}

    def at(self, point, axis=0, by=0):
        moved = [i + by * (a == axis) for a, i in enumerate(point)]
        periodic = [axis.kind == "periodic" for axis in self.scheme.axes]
        return tuple(
            i % n if p else i for i, n, p in zip(moved, self.counts, periodic, strict=True)
        )

    def place(self, point):
        triples = zip(self.scheme.axes, self.cells, point, strict=True)
        return [axis.coordinate(cells, index) for axis, cells, index in triples]

    def side_of(self, point):
        """The side that gives a point: ghosts of the last axis first, else the last statement."""
        for ghost in (True, False):
            for a in reversed(range(len(point))):
                axis = self.scheme.axes[a]
                for end, side in reversed(list(enumerate(axis.sides))):
                    outermost = end * (self.counts[a] - 1)
                    sets_point = not axis.is_inside(end) and (side.one_sided or not side.slope)
                    if point[a] == outermost + (2 * end - 1) * ghost and (ghost or sets_point):
                        return a, end, ghost and sets_point
        return None

    def condition_row(self, point, a, end, time):
        axis = self.scheme.axes[a]
        side, out, h = axis.sides[end], 2 * end - 1, axis.step(self.cells[a])
        if axis.is_inside(end):
            weights = [side.value / 2 + out * side.slope / h, side.value / 2 - out * side.slope / h]
        elif side.one_sided:
            slope = out * side.slope / h
            weights = [side.value + 1.5 * slope, -2 * slope, 0.5 * slope]
        elif side.slope:
            weights = [out * side.slope / (2 * h), side.value, -out * side.slope / (2 * h)]
        else:
            weights = [1]
        place = self.place(point)
        place[a] = end * axis.length
        row = {self.at(point, a, -out * k): weight for k, weight in enumerate(weights)}
        return row, side.rate * time + sum(place)

    def apply_factor(self, row, axis, time):
        result = {}
        before, after = self.scheme.factors[axis]
        for point, weight in row.items():
            place = sum(self.place(point)[a] for a in self.scheme.variation(axis))
            scale = 1 + self.scheme.wobble * np.sin(place) + self.scheme.drift * np.sin(time) ** 2
            for by, factor in ((0, before + after), (-1, -before), (1, -after)):
                key = self.at(point, axis, by)
                result[key] = result.get(key, 0) + weight * scale * factor
        return result

    def equation_row(self, point, time):
        row = {point: 1.0}
        for axis in self.scheme.factors:
            operand = row if self.scheme.form == "product" else {point: 1.0}
            for key, weight in self.apply_factor(dict(operand), axis, time).items():
                row[key] = row.get(key, 0) + weight
        return row

    def level(self, time, open_row, keeps_points):
        matrix, data = np.zeros((len(self.points),) * 2), np.zeros(len(self.points))
        for i, point in enumerate(self.points):
            side = self.side_of(point)
            if keeps_points:
                side = self.initial_side(point, side)
            if side is None:
                row, data[i] = open_row(point)
            elif side[2]:
                row = {point: 1}  # a ghost that nothing gives, and nothing reads
            else:
                row, data[i] = self.condition_row(point, side[0], side[1], time)
            for key, weight in row.items():
                matrix[i, self.numbers[key]] += weight
        return np.linalg.solve(matrix, data)

    def initial_side(self, point, side):
        """Only values touch the initial data."""
        if side is None or any(not 0 <= i < n for i, n in zip(point, self.counts, strict=True)):
            return side
        for a in reversed(range(len(point))):
            axis = self.scheme.axes[a]
            for end, other in reversed(list(enumerate(axis.sides))):
                if (
                    point[a] == end * (self.counts[a] - 1)
                    and not other.slope
                    and not axis.is_inside(end)
                ):
                    return a, end, False
        return None

    def run(self):
        def first(point):
            place = self.place(point)
            return {point: 1}, np.cos(3 * sum(place) + place[0] ** 2)

        u = self.level(0, first, True)
        for n in range(STEPS):

            def step(point, held=u, time=n / 10):
                known = 0.1 * np.exp(-time) * np.sin(sum(self.place(point)))
                for offset, weight in self.scheme.right.items():
                    known += weight * held[self.numbers[self.at(np.add(point, offset))]]
                return self.equation_row(point, time), known

            u = self.level((n + 1) / 10, step, False)
        inside = itertools.product(*map(range, self.counts))
        return np.array([u[self.numbers[point]] for point in inside]).reshape(self.counts)
