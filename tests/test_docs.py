"""Runs the manual's examples, a page at a time, in one folder that also holds schemes/.

A block marked `fds` whose first line is `# name.fds` is a file. In a block marked `console`, a line
that starts with `$ ` is a command, and the lines below it are all that it prints. There `…` stands
for any text, and alone on a line for any lines. Times, and differences at rounding level, do not
count. A command must fail if and only if its output shows an `error:`.
"""

import math
import os
import re
import shutil

import pytest
from conftest import ROOT

PAGES = [*ROOT.glob("*.md"), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"(?<![\w.])(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
TIME = re.compile(rf'{NUMBER.pattern}(?= s$)|(?<="seconds": ){NUMBER.pattern}')


def close(shown, printed):
    return math.isclose(float(shown), float(printed), rel_tol=1e-9, abs_tol=1e-13)


def line_matches(shown, printed):
    shown, printed = (TIME.sub("…", line.rstrip()) for line in (shown, printed))
    pieces = NUMBER.split(shown)
    words = (".*".join(map(re.escape, piece.split("…"))) for piece in pieces[::2])
    if re.fullmatch(".*".join(map(re.escape, shown.split("…"))), printed):
        return True
    found = re.fullmatch(NUMBER.pattern.join(words), printed)
    return bool(found) and all(map(close, pieces[1::2], found.groups()))


def output_matches(shown, printed):
    reached = {0}  # how many printed lines those shown so far can account for
    for line in shown:
        if line.strip() == "…":
            reached = set(range(min(reached), len(printed) + 1))
        else:
            reached = {
                i + 1 for i in reached if i < len(printed) and line_matches(line, printed[i])
            }
        if not reached:
            return False
    return len(printed) in reached


def run_session(fdsc, block):
    assert block.startswith("$ "), block
    path = f"{fdsc.folder / 'build'}{os.pathsep}{fdsc.environment['PATH']}"
    for exchange in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = exchange.rstrip().splitlines()
        assert not re.search(r"\b(sudo|apt|apt-get|git)\b", command), "mark that block `sh`"
        done = fdsc.execute("sh", "-c", f"exec 2>&1; {command}", status=None, env={"PATH": path})
        said = f"$ {command}\n{done.stdout}"
        assert output_matches(shown, done.stdout.rstrip().splitlines()), said
        assert (done.returncode != 0) == bool(re.search(r"(^|: )error: ", done.stdout, re.M)), said


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text()], ids=lambda page: page.name
)
def test_examples(fdsc, page):
    for folder in ("schemes", "examples"):
        if (ROOT / folder).exists():
            shutil.copytree(ROOT / folder, fdsc.folder / folder)
    (fdsc.folder / "build").mkdir()
    (fdsc.folder / "build" / "fdsc").symlink_to(fdsc.program)
    for kind, block in BLOCK.findall(page.read_text()):
        if kind == "fds" and (name := re.match(r"# (\S+\.fds)\b", block)):
            fdsc.write(block, name[1])
        elif kind == "console":
            run_session(fdsc, block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    pages = [f"docs/{page.name}" for page in PAGES if page.parent.name == "docs"]
    assert [page for page in pages if page not in readme] == []


@pytest.mark.parametrize(
    ("shown", "printed", "same"),
    [
        ("a\n…\nd", "a\nb\nc\nd", True),
        ("a\n…", "a", True),
        ("a", "a\nb", False),
        ("…\nb", "a\nb\nc", False),
        ("max 0.37…, min 0", "max 0.3754, min 0", True),
        ("min 1e-17, 0.2 s", "min -3e-16, 1.5e-05 s", True),
        ("error 1.25e-04", "error 1.26e-04", False),
        ("8 steps", "9 steps", False),
    ],
)
def test_matching(shown, printed, same):
    assert output_matches(shown.splitlines(), printed.splitlines()) == same
