"""What a file means, as far as `check` and `explain` show it. tests/cases/language has the runs."""

import pytest

TIME = "time t[n] in [0, 0.001], steps 4\n"
LINE = "grid x[j] in [0, 1], cells 8\n"
CIRCLE = "grid x[j] in [0, 1], cells 8, periodic\n"
ONE = "field u\ninitial u = x\n"
TWO = "field u, v\ninitial u = x, v = 0\n"
ROD = LINE + TIME + ONE
RING = CIRCLE + TIME + ONE
HELD = ROD + "at boundary: u = 0\n"
PLATE = ROD + "grid y[k] in [0, 2], cells 6\n"
YEE = CIRCLE + TIME + "field u, H[n−½, j+½]\ninitial u = 0, H = 0\n"
HEAT = "step { u[n+1] = u + Δt D2x u }\n"

# A file, and the words that its error must hold.
REFUSED = {
    "stage given twice": (
        RING + "step { u[*] = u; u[*] = 2u[*]; u[n+1] = u[*] }",
        "an earlier equation gives `u[*]`",
    ),
    "otherwise forgotten": (
        HELD + "step { u[n+1] = 1 where x < ½; u[n+1] = 2 }",
        "end this line with `otherwise`",
    ),
    "one colour only": (HELD + "step { u[n+1] = 1 where even(j) }", "leaves points undefined"),
    "groups interleaved": (
        CIRCLE + TIME + TWO + "step { u[n+1] = 1 where x < ½; v[n+1] = 2 otherwise }",
        "take the fields together",
    ),
    "step ends at n": (RING + "step { u[n] = u[n−1] }", "a step gives `u[n+1]`"),
    "step ends at n+2": (RING + "step { u[n+2] = u[n+1] + u }", "newest level of a step"),
    "n taken for space": (
        "grid x[n] in [0, 1], cells 8\ntime t in [0, 1], steps 1\n" + ONE + "step { u[n+1] = u }",
        "`n` is the index of `x`",
    ),
    "whole level of a staggered field": (
        YEE + "step { H[n+1] = H; u[n+1] = u }",
        "from `H[n−½]` to `H[n+½]`",
    ),
    "difference on the wrong points": (
        YEE + "step { H[n+½] = H + Δt D₀x u; u[n+1] = u }",
        "`Dcx u`",
    ),
    "staggered pair without sides": (
        YEE.replace(", periodic", "") + "step { H[n+½] = Dcx u; u[n+1] = Dcx H[n+½] }",
        "`at x = 1: u = …`",
    ),
    "reduction over two sets of points": (
        YEE + "step { H[n+½] = H; u[n+1] = maxof(u + H) }",
        "of its own",
    ),
    "reduction past a side": (HELD + "step { u[n+1] = maxof(D₊x u) }", "`Dcx`"),
    "reductions in a circle": (
        LINE + TIME + TWO + "at x = 0: u = integral(v), v = integral(u)\n"
        "step { u[n+1] = u; v[n+1] = v }",
        "not known yet",
    ),
    "reduction of a later field": (
        LINE + TIME + TWO + "at x = 0: u = integral(v), v = 1\nstep { u[n+1] = u; v[n+1] = v }",
        "`v[n+1]`, which is not known yet",
    ),
    "until reads no level": (
        CIRCLE + ONE + "time t in [0, 1], steps 3, until maxof(u[*]) > 1\nstep { u[n+1] = u }",
        "no equation gives `u[*]`",
    ),
    "condition reads a later field": (
        LINE + TIME + TWO + "at x = 0: u = v\nstep { u[n+1] = u; v[n+1] = v }",
        "one vector equation",
    ),
    "radiation": (ROD + "at boundary: u_n = −u⁴\n" + HEAT, "lag a factor"),
    "ghost of the new level only": (
        ROD + "at boundary: u_n[n+1] = −u[n]³ u[n+1]\n" + HEAT,
        "for `u[n+1]` alone",
    ),
    "Robin without its derivative": (
        ROD + "param b = 0\nat boundary: u + b u_n = 0\n" + HEAT,
        "by one_sided(2)",
    ),
    "derivative that vanishes on its side": (
        ROD + "at x = 0: u = 0\nat x = 1: u + (1 − x) u_x = 0\n" + HEAT,
        "weight 0",
    ),
    "nonlinear steady problem": (
        LINE + "field u\nat boundary: u = 0\nsolve { D2x u = exp(u) }",
        "until",
    ),
    "entry without an unknown": (
        CIRCLE + TIME + TWO + "step { [u[n+1] + v[n+1], u[n+1]] = [u, v] }",
        "another order",
    ),
    "lines without sides": (ROD + "step by rk4 { u_t = D2x u }", "reads `u_t` at x = 0"),
    "lines not discretized": (HELD + "step by rk4 { u_t = u_xx }", "`u_xx` is a derivative"),
    "lines nonlinear": (RING + "step by rk4 { u_t² = u }", "unknown `u_t`"),
    "lines with a stage": (RING + "step by rk4 { u[*] = u; u_t = u[*] }", "with `let`"),
    "difference in time": (RING + "step { δt u = δx² u }", "(u[n+1] − u[n])/Δt"),
    "initial with a level": (RING + "initial u[n−1] = 0\n" + HEAT, "`start { … }`"),
}

# The mends that those errors offer, and more that is allowed.
ACCEPTED = {
    "lagged radiation": ROD + "at boundary: u_n[n+1] = −u[n]³ u[n+1], u_n = 0\n" + HEAT,
    "Robin for any weights": ROD
    + "param b = 0\nat boundary: u + b u_n = 0, by one_sided(2)\n"
    + HEAT,
    "Robin with a weight on each side": ROD + "at boundary: u + (x − Δx) u_x = 0\n" + HEAT,
    "reduction between points": HELD + "step { u[n+1] = u + Δt maxof(abs(Dcx u)) }",
    "conditions in one vector equation": LINE
    + TIME
    + TWO
    + "at x = 0: u = v\nstep { [u, v][n+1] = [u, v] }",
}

# A step, and the rule that its stage takes at x = 0.
STAGES = {
    "obstacle last": ("u[*] = u where x < ½; u[*] = 0 otherwise", 3),
    "obstacle first": ("u[*] = 0 where x > ½; u[*] = u otherwise", 3),
    "param made of Δt": ("u[*] = u + r (δx² u + Δx²)", 3),
    "param made of that": ("u[*] = u + k (D2x u + 1)", 3),
    "source alone": ("u[*] = Δt x", 2),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(fdsc, name):
    text, words = REFUSED[name]
    assert words in fdsc("check", fdsc.write(text), status=1).stderr


@pytest.mark.parametrize("name", ACCEPTED)
def test_accepted(fdsc, name):
    assert fdsc("check", fdsc.write(ACCEPTED[name])).stderr == ""


@pytest.mark.parametrize("name", STAGES)
def test_rule_of_a_stage(fdsc, name):
    stage, rule = STAGES[name]
    step = f"param r = Δt/Δx², k = r Δx²\nstep {{ {stage}; u[n+1] = u + Δt D2x u[*]² }}"
    assert f"at x = 0: rule {rule}" in fdsc("explain", fdsc.write(HELD + step)).stdout


def test_weight_of_a_derivative_follows_its_param(fdsc):
    path = fdsc.write(ROD + "param b = 1\nat boundary: u + b u_n = 0\n" + HEAT)
    fdsc("check", path)
    assert "weight 0" in fdsc("check", path, "--set", "b=0", status=1).stderr


def test_side_that_is_partly_a_value(fdsc):
    text = PLATE + "at x = 1: u = 0\n" + HEAT + "at x = 0: if(y < 1, u, u_x) = 0"
    assert "by one_sided(2)" in fdsc("check", fdsc.write(text)).stderr
    assert fdsc("check", fdsc.write(text + ", by one_sided(2)")).stderr == ""


def test_product_of_shifts_has_an_inverse(fdsc):
    text = RING + "grid y[k] in [0, 2], cells 6, periodic\n" + "step { u[n+1] = (Ex Ey²)⁻¹ u }"
    assert "u[n, j−1, k−2]" in fdsc("explain", fdsc.write(text)).stdout


def test_a_varying_step_refuses_a_formula_at_an_earlier_time(fdsc):
    path = fdsc.write("""
        grid x in [0, 1], cells 4, periodic
        time t in [0, 1], step 0.1/maxof(u)
        field u
        initial u = 1
        let f = sin(t)
        step { u[n+1] = u + Δt (3f[n] − f[n−1])/2 }
    """)
    assert ":6:33: error: this is taken at an earlier time" in fdsc("check", path, status=1).stderr
