"""The limits of docs/limits.md: the largest size passes, and the next is refused by name."""

import pytest

SCHEME = """\
grid x[j] in [0, 1], cells 4000, periodic
time t in [0, 1], steps 1
field u
initial u = 0
step { u[n+1] = u }
"""


def listed(pattern, count, separator=", "):
    return separator.join(pattern.format(i) for i in range(count))


# The limit, how the message names it, and a line of a given size.
LIMITS = {
    "bytes": (1 << 20, "1 MiB", lambda size: "#" * (size - len(SCHEME))),
    "brackets": (200, "200", lambda size: "let a = " + "(" * size + "1" + ")" * size),
    "nesting": (1000, "1000", lambda size: "let a = " + "−" * size + "1"),
    "arguments": (200, "200", lambda size: f"let f({listed('a{}', size)}) = 1"),
    "stages": (999, "999", lambda size: f"let a = u[*{size}]"),
    "entries": (200, "200", lambda size: f"let a = 1..{size}"),
    "reach": (1000, "1000", lambda size: f"let a = u[j+{size}]"),
    "power": (64, "64", lambda size: f"let A = (1 + δx²)^{size}"),
    "products": (25, "250000", lambda size: f"let A = [{listed(f'1..{size}', size)}]^16"),
    "levels": (64, "64", lambda size: f"let a = u[n−{size}]"),
    "files": (256, "256", lambda size: "let a = " + listed('load("{}.npy")', size, " + ")),
    "digits": (5000, "too large", lambda size: "let a = " + "7" * size),
    "exponent": (5000, "too large", lambda size: f"let a = 1e{size}"),
}


@pytest.mark.parametrize("name", LIMITS)
def test_limit(fdsc, name):
    limit, named, line = LIMITS[name]
    fdsc("check", fdsc.write((SCHEME + line(limit)).encode()))
    message = fdsc("check", fdsc.write((SCHEME + line(limit + 1)).encode()), status=1).stderr
    assert named in message.splitlines()[0].split("error:")[1]


@pytest.mark.parametrize(
    "formula",
    ["9^9^9^9", "stencil(x, 2, −500000..500000)", "(1 + δx²)^1000000", "x" + " + x²" * 30_000],
    ids=["tower", "stencil", "power", "sum"],
)
def test_far_past_a_limit(fdsc, formula):
    message = fdsc("check", fdsc.write(f"{SCHEME}let a = {formula}"), status=1).stderr
    assert ":6:" in message


def test_too_large_once_written_out(fdsc):
    lets = "".join(f"let a{i + 1} = ∂x(sin(a{i}))\n" for i in range(60))
    message = fdsc("check", fdsc.write(SCHEME + "let a0 = x\n" + lets), status=1).stderr
    assert "250000 distinct subexpressions and 128 MiB" in message


def test_shared_subexpressions_are_held_once(fdsc):
    lets = "".join(f"let a{i + 1} = sin(a{i}) + cos(a{i})\n" for i in range(60))
    fdsc("check", fdsc.write(SCHEME.replace("= u }", "= a60 }") + "let a0 = u\n" + lets))


def test_very_many_unknown_names(fdsc):
    path = fdsc.write(SCHEME + listed("let a{0} = b{0}", 20_000, "\n"))
    assert fdsc("check", path, status=1).stderr.count(": error: ") == 20
