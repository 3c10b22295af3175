"""The document that `fdsc analyze` writes, as text, LaTeX and HTML."""

import re
import shutil
import unicodedata
import xml.etree.ElementTree as ET
from html.parser import HTMLParser

import pytest

ADI = """
    param a = 2, b = 3
    grid x[j] in [0, 1], cells 10, periodic
    grid y[k] in [0, 1], cells 10, periodic
    time t in [0, 1], step 0.001
    field u
    initial u = sin(2πx)
    pde u_t = a u_xx + b u_yy
    let μx = aΔt/Δx², μy = bΔt/Δy²
    step {
      (1 − ½μxδx²) u[n+½] = (1 + ½μyδy²) u[n]
      (1 − ½μyδy²) u[n+1] = (1 + ½μxδx²) u[n+½]
    }
"""
ODD_NAMES = """
    param long_name_2 = 1, Ω0 = 1/2, a_ = 1, ςb = 2
    grid θ[m] in [0, 1], cells 8
    time τ[p] in [0, 1], steps 100
    field ρu, v_1
    initial ρu = θ, v_1 = 0
    at boundary: ρu = 0, v_1 = 0
    let κ = Ω0 + θ², Q(s) = 1 − s ςb D₀θ
    step {
      ρu[p+1] = ρu + long_name_2 Δτ Dcθ(κ Dcθ ρu) + a_ Δτ v_1
      Q(Δτ) v_1[p+1] = v_1 − Δτ ρu[p+1]
    }
"""
ODD_PATH = 'a_b #1 $x$ 50% \\input{z} ~^ <b>&amp; "é热".fds'


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.open, self.tags, self.attributes, self.words = [], set(), set(), []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attrs}
        if tag not in ("meta", "wbr"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.words.append(data)


def test_the_text_reads_as_a_textbook(fdsc):
    path = fdsc.write(ADI)
    text = fdsc("analyze", path.name, "--set", "a=1").stdout
    assert "(1 − ½μx δx²) u[n+½] = (1 + ½μy δy²) u[n]" in text
    assert "μx = a Δt/Δx² = 0.1\n" in text
    over = re.escape("(1 − 2μx sin²(θ_x/2))(1 − 2μy sin²(θ_y/2))")
    assert re.search(rf"{over}\n +G = ─+\n +{over.replace('−', '[+]')}\n", text)
    work = fdsc("analyze", path.name, "--set", "a=1", "--show-work").stdout
    assert len(work) > len(text)
    assert max(sum(not unicodedata.combining(c) for c in line) for line in work.splitlines()) <= 100


def test_a_shifted_coefficient_keeps_its_index(fdsc):
    text = fdsc("analyze", fdsc.write(ODD_NAMES)).stdout
    assert "κ[m+½]" in text and "κ[m−½]" in text


@pytest.mark.parametrize("scheme", [ADI, ODD_NAMES], ids=["adi", "odd"])
def test_the_page_is_whole_and_needs_nothing_else(fdsc, scheme):
    fdsc.write(scheme, ODD_PATH)
    fdsc.json("analyze", ODD_PATH, "--show-work", "--html", "page.html")
    text = (fdsc.folder / "page.html").read_text()
    page = Page(text)
    assert not page.open and {"math", "mfrac", "svg"} <= page.tags
    assert not page.tags & {"script", "link", "img"} and not page.attributes & {"src", "href"}
    assert f"Analysis of {ODD_PATH}" in page.words
    arity = {"mfrac": 2, "msub": 2, "msup": 2, "mover": 2, "msubsup": 3}
    for formula in re.findall(r"<math.*?</math>", text):
        assert all(len(e) == arity.get(e.tag, len(e)) for e in ET.fromstring(formula).iter())


@pytest.mark.parametrize("scheme", [ADI, ODD_NAMES], ids=["adi", "odd"])
def test_latex_compiles(fdsc, scheme):
    fdsc.write(scheme, ODD_PATH)
    source = fdsc("analyze", ODD_PATH, "--show-work", "--latex").stdout
    assert source.isascii() and "\\input" not in source
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    fdsc.write(source.encode(), "report.tex")
    log = fdsc.execute("pdflatex", "-halt-on-error", "-no-shell-escape", "report.tex").stdout
    assert "Output written" in log and "Missing character" not in log


@pytest.mark.parametrize(
    ("words", "status"),
    [("--latex --json", 2), ("--html scheme.fds", 2), ("--html missing/page.html", 3)],
)
def test_bad_requests_lose_nothing(fdsc, words, status):
    path = fdsc.write(ADI)
    before = path.read_bytes()
    assert "error" in fdsc("analyze", path, *words.split(), status=status).stderr
    assert path.read_bytes() == before
