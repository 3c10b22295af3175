"""What a user is told of a slip or a habit from elsewhere: the place, the cause and the fix."""

import pytest

HEAD = """\
param a = 1
grid x[j] in [0, 1], cells 10
time t in [0, 1], steps 400
field u
initial u = sin(πx)
at boundary: u = 0
step { u[n+1] = u + Δt D2x u }
"""

# A line with ▸ before the place of its error, and what the message must hold.
TWO_READINGS = [
    ("let b = a ▸Δt/2Δx", "`Δt/(2Δx)` or `(Δt/2) Δx`"),
    ("let b = ▸1/2 x", "`1/(2 x)` or `(1/2) x`"),
    ("let b = ▸1/2πx", "`1/(2πx)` or `(1/2) πx`"),
    ("let b = ▸a/x(1 + x)", "`a/(x(1 + x))` or `(a/x) (1 + x)`"),
    ("let b = ▸a^2x", "`a^2 x` or `a^(2x)`"),
    ("let b = ▸a**-2x", "`a**-2 x` or `a**(-2x)`"),
    ("let b = ▸√2x", "`√2 x` or `√(2x)`"),
    ("let b = ▸x^1/2", "`x^(1/2)` or `(x^1)/2`"),
    ("let b = ▸x^−1/a", "`x^(−1/a)` or `(x^−1)/a`"),
    ("let b = a^▸x^1/2", "`x^(1/2)`"),
    ("let b = ▸2½", "`(2 + ½)`"),
    ("let b = ▸10 000", "`10000`"),
    ("let b = a^▸10 000", "`10000`"),
    ("let b = ▸1.2.3", "a number after a number"),
    ("let b = ▸sin⁻¹(x)", "`asin(x)` or `1/sin(x)`"),
    ("let b = ▸tanh^(-1)(2x)", "`atanh(2x)` or `1/tanh(2x)`"),
    ("let f(s) = s, b = ▸f⁻¹(x)", "`1/f(x)`"),
    ("let b = x²▸^3", "a power of a power"),
    ("let b = if(▸0 < x ≤ a, 1, 0)", "`0 < x and x ≤ a`"),
]
HABITS = [
    ("▸% it's a comment (really", "`#`"),
    ("let b = 1 ▸// speed", "`#`"),
    ("▸/* speed */", "`#`"),
    ("▸! speed", "`#`"),
    ("let b = ▸|x − a|", "`abs(x − a)`"),
    ("let b = u▸.*u", "`*`"),
    ("let b = u▸.^2", "`^`"),
    ("let b = ▸u(j+1,n)", "`u[j+1,n]`"),
    ("let b = ▸u_{j+1}^n", "`u[n, j+1]`"),
    ("let b = ▸u_j^{n+1}", "`u[n+1, j]`"),
    ("let b = ▸e^{-x}", "`e^(-x)`"),
    ("let b = ▸\\frac{1}{2}", "LaTeX"),
    ("let b = 2▸{a + (1 − x)}", "`( )`"),
    ("start { u[n+1] = ▸{1 + Δt} u }", "`( )`"),
    ("let b = u▸ [j+1]", "`u[j+1]`"),
    ("param b = ▸0,5", "`0.5`"),
    ("param b = ▸1,500, c = 2", "`1.500`, or `1500`"),
    ("let b = exp(−▸0,5x)", "`0.5`"),
    ("let b = max(▸0,5, x)", "`0.5`", "a space after the comma"),
    ("let b = ▸δ²x u", "`δx²`"),
    ("let b = ▸δ_x^2 u", "`δx`"),
    ("let b = (▸0,5 + x)", "`0.5`"),
    ("grid y in [0, ▸2,5], cells 4", "`2.5`"),
    ("let b = ▸If(x > 0, 1, 0)", "`if`"),
    ("let b = ▸Sin(x)", "`sin`"),
    ("▸Grid y in [0, 1], cells 4", "`grid`"),
    ("let b = if(x > 0 ▸AND x < 1, 1, 0)", "`and`"),
    ("let b = if(x > 0 ▸&& x < 1, 1, 0)", "`and`"),
    ("let b = if(x ▸= 0, 1, 0)", "`==`"),
    ("let b = ▸pow(x, 2)", "`a^b`"),
    ("let b = ▸np.sin(x)", "delete"),
    ("let b = ▸sin πx", "`sin(πx)`"),
    ("let b = ▸cos² x", "`cos²(x)`"),
    ("pde ▸∂u/∂t = 0", "`u_t`"),
    ("let A = [1, 0▸; 0, 1]", "`[[1, 0], [0, 1]]`"),
    ("let b = load(▸'c.npy')", "double quotes"),
]
LOOK_ALIKES = [
    ("let b = 1 ▸— x", "U+2014, an em dash", "type `-`"),
    ("let b = a▸⋅x", "U+22C5", "type `*`"),
    ("let b = a▸÷x", "the division sign", "type `/`"),
    ("let b = ▸\u0430", "Cyrillic", "type `a`"),
    ("let b = ▸𝐮", "U+1D42E", "type `u`"),
    ("let b = ▸△t", "triangle", "type `Δ`"),
    ("▸ﬁeld v", "ligature", "type `fi`"),
    ("let b = 1▸\u200b0", "zero-width space", "delete it"),
    ("let b = u▸ⁿ⁺¹", "superscript", "`u[n+1]`"),
    ("let ▸温度 = 1", "Chinese", "Latin and Greek"),
    ("grid y ▸∈ [0, 1], cells 4", "U+2208", "type `in`"),
]
SLIPS = [
    ("let b = sin▸(πx", "never closed"),
    ("let b = ▸(sin(πx)\nlet c = (1)", "never closed"),
    ("let b = (u▸[j+1)", "closed by `)`"),
    ("let b = (1 + x)▸)", "closes nothing"),
    ("start ▸{ u[n+1] = u\nparam b = 1", "never closed"),
    ("let b = 1 +▸\nparam c = 1", "expected a value after `+`"),
    ("param ▸step = 1", "keyword"),
    ("let f(▸tol) = 1", "keyword"),
    ("field v, ▸time", "keyword"),
    ("▸gird y in [0, 1], cells 4", "`grid`"),
    ("grid y in [0, 1], ▸cels 4", "`cells`"),
    ("grid y in [0, 1] ▸cells 4", "comma"),
    ("grid y in [0, 1], ▸steps 4", "`cells`"),
    ("grid y in [0, 1], cells 4, ▸step 0.25", "second time"),
    ("▸grid y in [0, 1], periodic", "count or a step"),
    ("time s in [0, 1], steps 4, ▸periodic", "`grid`"),
    ("▸b = 2", "`param b = …`"),
    ("▸u[n+1] = u", "`step { … }`"),
    ("at x = 0 u ▸= 1", "`:`"),
    ("start { u[n+1] ▸== u }", "write `=`"),
    ("start { u[n+1] = u ▸by sor }", "`, by`"),
    ("start { u[n+1] = u, tol 1, ▸tol 2 }", "twice"),
    ("start { u[▸*0] = u }", "`*1`"),
    ("start { u[n+1] = u\n  ▸+ Δt }", "end of the line before"),
    ("start {\n  ▸at x = 0: u = 1\n}", "inside a block"),
]
CASES = TWO_READINGS + HABITS + LOOK_ALIKES + SLIPS


@pytest.mark.parametrize("case", CASES, ids=[case[0] for case in CASES])
def test_message(fdsc, case):
    text, *phrases = case
    before = (HEAD + text).split("▸")[0].split("\n")
    path = fdsc.write(HEAD + text.replace("▸", "") + "\n")
    message = fdsc("check", path.name, status=1).stderr
    assert message.startswith(f"scheme.fds:{len(before)}:{len(before[-1]) + 1}: error: "), message
    assert message.count(": error: ") == 1, message
    prose = "\n".join(line for line in message.splitlines() if " | " not in line[:9])
    assert all(phrase in prose for phrase in phrases), message


def test_a_level_written_as_a_power_gets_a_warning(fdsc):
    head = HEAD.replace("time t", "time t[n]")
    assert "`u[n+1]`" in fdsc("check", fdsc.write(head + "let b = u^(n+1)")).stderr
    assert "`u[n]`" in fdsc("check", fdsc.write(head + "let b = u^n")).stderr
    assert "power" not in fdsc("check", fdsc.write(head + "let b = (u)^n + a^n")).stderr


def test_a_let_does_not_hide_a_sign(fdsc):
    lets = "let diff(p, q) = p − q, sqrt(p) = p, c = ∂x(x³) + √4"
    scheme = f"grid x in [0, 1], cells 2; field u; {lets}; solve {{ u = c }}"
    assert list(fdsc.field(fdsc.write(scheme))) == pytest.approx([2, 2.75, 5])


def test_a_wrong_guess_at_the_encoding_is_named(fdsc):
    path = fdsc.write(HEAD.encode("cp1253"))
    assert "was read as" in fdsc("check", path, status=1).stderr


@pytest.mark.parametrize("text", ["(" * 200_000, "-" * 200_000 + "x", "@" * 200_000], ids="(-@")
def test_a_huge_bad_line_gets_a_short_answer(fdsc, text):
    message = fdsc("check", fdsc.write(f"{HEAD}let b = {text}"), status=1).stderr
    assert ":8:" in message
    assert len(message) < 12_000
