"""The colouring for Vim and VS Code: both know the compiler's words, and split lines alike."""

import json
import re
import shutil

import pytest
from conftest import ROOT

KEYWORDS = re.findall(r'\{"(\w+)", TOKEN_', (ROOT / "compiler/syntax/tokens.c").read_text())
FUNCTIONS = re.findall(r'X\((?:\w+, )?"(\w+)"', (ROOT / "compiler/base/functions.h").read_text())

# Lines, as pieces with the class of each.
LINES = [
    [
        ("let", "keyword"),
        (" ", ""),
        ("μx", ""),
        ("=a", ""),
        ("Δt", "constant"),
        ("# in", "comment"),
    ],
    [("½", "number"), ("μx", ""), ("δx", "difference"), ("²", "number"), ("u1", "")],
    [("D₊θ", "difference"), (" ", ""), ("d2x", "difference"), (" ", ""), ("dphi", "")],
    [("1e-5", "number"), ("dt", "constant"), (" ", ""), ("π", "constant"), ("x", "")],
    [("2", "number"), ("..", ""), ("3", "number"), (" ", ""), ('"a#b"', "string")],
    [("sin", "function"), ("²", "number"), ("(stepper + part + ", ""), ("pi", "constant")],
    [("by", "keyword"), (" ", ""), ("rk4", "constant")],
    *([(word, "keyword")] for word in KEYWORDS),
    *([(word, "function"), ("(", "")] for word in FUNCTIONS),
]
TEXTS = ["".join(text for text, _ in line) for line in LINES]
EXPECTED = [[kind for text, kind in line for _ in text] for line in LINES]

VIM_GROUPS = {
    "fdsStatement": "keyword",
    "fdsClause": "keyword",
    "fdsLogic": "keyword",
    "fdsMethod": "constant",
    "fdsStep": "constant",
    "fdsName": "",
}
SCOPES = {
    "keyword.operator.fds": "",
    "variable.other.fds": "",
    "constant.numeric.fds": "number",
    "support.constant.fds": "constant",
    "support.function.fds": "function",
    "support.type.difference.fds": "difference",
}


def test_the_words_were_found():
    assert {"param", "centered", "not"} <= set(KEYWORDS)
    assert {"sin", "ln", "stencil"} <= set(FUNCTIONS)


@pytest.mark.skipif(not shutil.which("vim"), reason="Vim is not installed")
def test_vim(fdsc):
    script = f"""
        set encoding=utf-8
        let &runtimepath = {json.dumps(str(ROOT / "editors/vim"))} . ',' . &runtimepath
        filetype plugin on
        syntax on
        edit lines.fds
        function Groups(row, text)
          let Group = {{i -> synIDattr(synID(a:row, byteidx(a:text, i) + 1, 1), 'name')}}
          return map(range(strchars(a:text)), 'Group(v:val)')
        endfunction
        let rows = map(getline(1, '$'), 'Groups(v:key + 1, v:val)')
        call writefile([json_encode(rows)], 'groups.json')
        quit!
    """
    fdsc.write("\n".join(TEXTS), "lines.fds")
    fdsc.execute("vim", "-Nes", "-u", "NONE", "-i", "NONE", "-S", fdsc.write(script, "show.vim"))
    rows = json.loads((fdsc.folder / "groups.json").read_text())
    assert [[VIM_GROUPS.get(name, name[3:].lower()) for name in row] for row in rows] == EXPECTED


def classes_by_textmate(patterns, text):
    """At each place, the first pattern that matches there takes its text."""
    scopes = []
    while len(scopes) < len(text):
        tries = ((rule, re.compile(rule["match"]).match(text, len(scopes))) for rule in patterns)
        rule, match = next(((rule, match) for rule, match in tries if match), (None, None))
        if not match:
            scopes.append("")
            continue
        scopes += [rule.get("name", "")] * len(match[0])
        for group, capture in rule.get("captures", {}).items():
            start, end = match.span(int(group))
            scopes[start:end] = [capture["name"]] * (end - start)
    return [SCOPES.get(scope, scope.split(".")[0]) for scope in scopes]


def test_vs_code():
    folder = ROOT / "editors/vscode"
    parts = json.loads((folder / "package.json").read_text())["contributes"]
    settings = json.loads((folder / parts["languages"][0]["configuration"]).read_text())
    grammar = json.loads((folder / parts["grammars"][0]["path"]).read_text())
    assert settings["comments"]["lineComment"] == "#"
    assert grammar["scopeName"] == parts["grammars"][0]["scopeName"]
    assert [classes_by_textmate(grammar["patterns"], text) for text in TEXTS] == EXPECTED
