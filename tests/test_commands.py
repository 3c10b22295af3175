"""The command line: options, help, JSON, and run, build, emit, check and new."""

import math
import os
import platform
import pty
import re
import signal
import subprocess

import numpy as np
import pytest
from conftest import ROOT, parse_json
from rod import ROD, amplitude, solver_of, wait_until

FRONT_COMMANDS = ["run", "check", "explain"]
AWKWARD = "-é 'a' \"b\" $(touch x); `touch x` \\ %s */ ??/"


def commands(fdsc):
    return fdsc.json("help")["commands"]


def test_version(fdsc):
    assert fdsc("--version").stdout == "fdsc 0.1.0\n"
    assert fdsc.json("--version") == {"version": "0.1.0"}


def test_help_lists_every_command_and_option(fdsc):
    overview = fdsc("--help").stdout
    for command in commands(fdsc):
        name = command["name"]
        assert f"  {name} " in overview
        text = fdsc(name, "--help").stdout
        assert text == fdsc(name, "-h").stdout == fdsc("help", name).stdout
        assert all(option["name"] in text for option in command["options"])
        assert max(map(len, text.splitlines())) <= 80


def test_the_manual_names_every_command_and_option(fdsc):
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    overview = (ROOT / "docs" / "commands.md").read_text()
    for command in commands(fdsc):
        assert f"fdsc {command['name']}" in overview
        for option in command["options"]:
            assert option["name"] in manual, f"{command['name']} {option['name']}"


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["chek"], "did you mean `check`?"),
        (["rod.fds"], "fdsc run rod.fds"),
        (["--plain", "run"], "the command comes first"),
        (["help", "nothing"], "no command `nothing`"),
        (["run"], "needs a FILE"),
        (["run", "rod.fds", "other.fds"], "unexpected `other.fds`"),
        (["run", "rod.fds", "N=3"], "write `--set N=3`"),
        (["run", "rod.fds", "--thread=2"], "did you mean `--threads`?"),
        (["run", "rod.fds", "-plain"], "did you mean `--plain`?"),
        (["run", "-rod.fds"], "./-rod.fds"),
        (["run", "rod.fds", "--out"], "`--out` needs a value"),
        (["run", "rod.fds", "--out="], "`--out` needs a value"),
        (["run", "rod.fds", "--out", "--plain"], "`--out` needs a value"),
        (["run", "rod.fds", "--plain=yes"], "takes no value"),
        (["run", "rod.fds", "--set", "speed=3"], "speed"),
        (["run", "rod.fds", "--set", "a"], "NAME=VALUE"),
        (["run", "rod.fds", "--set", "a=1+"], "a=1+"),
        (["run", "rod.fds", "--threads", "0"], "--threads"),
        (["build", "rod.fds"], "needs `-o SOLVER`"),
        (["build", "rod.fds", "-o", "other.fds"], "a scheme's name"),
        (["build", "rod.fds", "-o", "s", "--set", "a=2"], "give it to the solver"),
        (["emit", "rod.fds"], "needs `-o DIR`"),
        (["emit", "rod.fds", "-o", "c", "--cpu", "$(x)"], "not the name of a CPU"),
        (["new", "peacman_rachford"], "did you mean `peaceman_rachford`?"),
    ],
)
def test_bad_command_line(fdsc, words, advice):
    fdsc.write(ROD, "rod.fds")
    done = fdsc(*words, status=2)
    assert advice in done.stderr and done.stdout == ""
    answer = parse_json(fdsc(*words, "--json", status=2).stdout)
    assert answer["status"] == 2 and advice in answer["error"]
    assert os.listdir(fdsc.folder) == ["rod.fds"]


def test_no_command(fdsc):
    assert "a command is needed" in fdsc(status=2).stderr


@pytest.mark.parametrize("command", FRONT_COMMANDS)
def test_errors_as_json(fdsc, command):
    fdsc.write(ROD.replace("sin(πx)", "sin(πx) + b"), "rod.fds")
    done = fdsc(command, "rod.fds", "--json", status=1)
    answer = parse_json(done.stdout)
    first = answer["diagnostics"][0]
    assert (first["severity"], first["line"], first["column"]) == ("error", 5, 23)
    assert answer["error"] == first["message"]
    assert done.stderr.count("rod.fds:5:23: error: ") == 1 and "\033" not in done.stderr


def test_a_missing_file_whose_name_is_not_utf8(fdsc):
    done = subprocess.run([fdsc.program, "check", b"caf\xe9.fds", "--json"], capture_output=True)
    assert done.returncode == 1
    assert "caf\ufffd.fds" in parse_json(done.stdout.decode())["error"]


@pytest.mark.parametrize(("no_colour", "coloured"), [(None, True), ("1", False)])
def test_colour_on_a_terminal(fdsc, no_colour, coloured):
    screen, terminal = pty.openpty()
    variables = {"TERM": "xterm", "NO_COLOR": no_colour}
    fdsc.start("check", fdsc.write("field"), stderr=terminal, env=variables).communicate()
    assert (b"\033[" in os.read(screen, 4096)) == coloured
    os.close(screen)
    os.close(terminal)


def test_output_that_cannot_be_written(fdsc):
    with open("/dev/full", "w") as full:
        process = fdsc.start("--help", stdout=full)
    assert "cannot write" in process.communicate()[1] and process.returncode == 3


def test_check_is_silent_and_needs_no_compiler(fdsc):
    done = fdsc("check", fdsc.write(ROD), env={"PATH": ""})
    assert done.stdout == done.stderr == ""
    assert fdsc.json("check", "scheme.fds")["diagnostics"] == []


@pytest.mark.parametrize("command", FRONT_COMMANDS)
def test_a_value_that_is_wrong_only_after_set(fdsc, command):
    fdsc.write(ROD, "rod.fds")
    assert "rod.fds:2:" in fdsc(command, "rod.fds", "--set", "N=0", status=1).stderr


def test_strict_makes_a_warning_an_error(fdsc):
    fdsc.write(ROD.replace("(1 − r δx²) u[n+1] = u[n]", "u[n+1] = (1 + r δx²) u[n]"), "rod.fds")
    assert "warning" in fdsc("check", "rod.fds", "--set", "a=9").stderr
    for command in ("check", "run"):
        done = fdsc(command, "rod.fds", "--set", "a=9", "--strict", status=1)
        assert ": error: " in done.stderr and done.stdout == ""


def test_set_takes_formulas_and_the_last_value(fdsc):
    fdsc.write(ROD, "rod.fds")
    report = fdsc.json("run", "--set", "a=7", "--set=a=π/√2", "rod.fds", "--set", "N=2^4")
    assert report["params"]["N"] == 16
    assert report["fields"]["u"]["max"] == pytest.approx(amplitude(math.pi / 2**0.5, 16), rel=1e-13)


def test_run_takes_every_option_of_a_solver(fdsc):
    fdsc("build", fdsc.write(ROD, "rod.fds").name, "-o", "rod")
    own = set(re.findall(r"^  (--[a-z-]+)", fdsc.execute("./rod", "--help").stdout, re.M))
    taken = {option["name"] for option in fdsc.json("help", "run")["commands"][0]["options"]}
    assert "--out" in own and own <= taken


def test_awkward_paths(fdsc):
    loading = ROD.replace("sin(πx)", 'load("é u.npy")')
    scheme = f"{AWKWARD}-'é' \"x\".fds"
    fdsc.write(loading, scheme)
    np.save(fdsc.folder / AWKWARD / "é u.npy", np.sin(np.linspace(0, np.pi, 9)))
    fdsc("run", "--out", f"{AWKWARD}u.npy", "--", scheme)
    assert np.load(fdsc.folder / AWKWARD / "u.npy")[4] == pytest.approx(amplitude())
    fdsc("build", "-o", f"{AWKWARD}solver", "--", scheme)
    done = fdsc.execute(fdsc.folder / AWKWARD / "solver", "--json", cwd="/")
    assert parse_json(done.stdout)["fields"]["u"]["max"] == pytest.approx(amplitude())
    assert not list(fdsc.folder.rglob("x"))


def test_a_built_solver_stands_alone(fdsc):
    scheme = fdsc.write(ROD, "rod.fds")
    assert fdsc.json("build", "rod.fds", "-o", "rod")["output"] == "rod"
    scheme.unlink()
    done = fdsc.execute("./rod", "--set", "a=1/2", "--json", env={"PATH": ""})
    assert parse_json(done.stdout)["fields"]["u"]["max"] == pytest.approx(amplitude(0.5), rel=1e-13)


@pytest.mark.parametrize(
    ("target", "status", "cause"),
    [("rod", 2, "the scheme itself"), ("none/x", 3, "no folder `none`"), (".", 3, "directory")],
)
def test_build_refuses_a_target_before_it_compiles(fdsc, target, status, cause):
    scheme = fdsc.write(ROD, "rod")
    assert cause in fdsc("build", "rod", "-o", target, "--cc", "false", status=status).stderr
    assert scheme.read_text() == ROD


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names x86 CPUs")
def test_another_cpu(fdsc):
    fdsc.write(ROD, "rod.fds")
    fdsc("build", "rod.fds", "-o", "old", "--cpu", "x86-64")
    assert not re.search(r"%[yz]mm|vfmadd", fdsc.execute("objdump", "-d", "old").stdout)
    report = parse_json(fdsc.execute("./old", "--json").stdout)
    assert report["fields"]["u"]["max"] == pytest.approx(amplitude(), rel=1e-13)
    done = fdsc("build", "rod.fds", "-o", "new", "--cpu", "hasswell", status=2)
    assert "knows no CPU called `hasswell`" in done.stderr


@pytest.mark.parametrize(
    "compiler", ["clang", "gcc", ROOT / "tests" / "cc-without-openmp"], ids=str
)
def test_emitted_folder_builds_without_warnings(fdsc, compiler):
    fdsc("emit", fdsc.write(ROD), "-o", "a b/c")
    flags = "CFLAGS=-O0 -Wall -Wextra -Werror"
    fdsc.execute("make", "-j2", "-C", "a b/c", f"CC='{compiler}'", flags)
    report = parse_json(fdsc.execute("a b/c/solver", "--json").stdout)
    assert report["fields"]["u"]["max"] == pytest.approx(amplitude(), rel=1e-13)
    assert not (fdsc.folder / "a b/c/runtime/general").exists()


def test_emit_writes_over_only_its_own_files(fdsc):
    scheme = fdsc.write(ROD)
    fdsc("emit", scheme, "-o", "c")
    fdsc("emit", scheme, "-o", "c", "--cpu", "haswell")
    assert "=haswell " in fdsc.execute("make", "-n", "-C", "c").stdout
    mine = fdsc.write("all:\n", "Makefile")
    assert "in the way" in fdsc("emit", scheme, "-o", ".", status=3).stderr
    assert mine.read_text() == "all:\n" and not (fdsc.folder / "solver.c").exists()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_the_solver_too(fdsc, number):
    fdsc.write(ROD, "rod.fds")
    process = fdsc.start("run", "rod.fds", "--set", "K=1e9", "--json")
    wait_until(lambda: solver_of(process))
    process.send_signal(number)
    process.communicate(timeout=60)  # the solver holds these pipes while it lives
    assert process.returncode == -number


def test_a_solver_that_is_killed(fdsc):
    fdsc.write(ROD, "rod.fds")
    process = fdsc.start("run", "rod.fds", "--set", "K=1e9", "--json")
    os.kill(wait_until(lambda: solver_of(process)), signal.SIGKILL)
    assert "memory" in parse_json(process.communicate(timeout=60)[0])["error"]
    assert process.returncode == 3


def test_new_lists_the_catalogue_and_copies_from_it(fdsc):
    files = sorted((ROOT / "schemes").glob("*/*.fds"))
    listed = fdsc.json("new")["schemes"]
    assert sorted(ROOT / "schemes" / f"{e['kind']}/{e['name']}.fds" for e in listed) == files
    assert all(entry["title"] and entry["title"] in fdsc("new").stdout for entry in listed[:3])

    fdsc("new", "diffusion/peaceman_rachford")
    copy = fdsc.folder / "peaceman_rachford.fds"
    assert copy.read_bytes() == (ROOT / "schemes/diffusion/peaceman_rachford.fds").read_bytes()
    copy.write_text("mine")
    assert "exists already" in fdsc("new", "diffusion/peaceman_rachford", status=3).stderr
    assert copy.read_text() == "mine"


def test_new_asks_which_of_two_namesakes(fdsc):
    names = [entry["name"] for entry in fdsc.json("new")["schemes"]]
    for name in set(names):
        done = fdsc("new", name, status=0 if names.count(name) == 1 else 2)
        assert (fdsc.folder / f"{name}.fds").exists() or f"/{name}` or `" in done.stderr
