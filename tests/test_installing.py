"""make setup, install, uninstall, dist and deb; the man page and the completion."""

import os
import shutil
import tarfile

import pytest
from conftest import ROOT, parse_json
from rod import ROD, amplitude


def make(fdsc, *words):
    """Packs the program under test, from a build folder of this test's own."""
    build = fdsc.folder / "build"
    if not build.exists():
        build.mkdir()
        shutil.copy(fdsc.program, build / "fdsc")
    return fdsc.execute("make", "-C", ROOT, f"BUILD={build}", "-o", build / "fdsc", *words)


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def assert_runs_the_rod(fdsc, program):
    fdsc.write(ROD, "elsewhere/rod.fds")
    done = fdsc.execute(program, "run", "rod.fds", "--json", cwd=fdsc.folder / "elsewhere")
    assert parse_json(done.stdout)["fields"]["u"]["max"] == pytest.approx(amplitude())


def test_install_and_uninstall(fdsc):
    stage = fdsc.folder / "my 'stage'"
    prefix = stage / "opt" / "é x"
    neighbour = fdsc.write("", prefix / "share/vim/vimfiles/syntax/other.vim")
    places = [f"DESTDIR={stage}", "PREFIX=/opt/é x"]
    make(fdsc, "install", *places)
    assert {
        "bin/fdsc",
        "share/man/man1/fdsc.1",
        "share/bash-completion/completions/fdsc",
        "share/vim/vimfiles/syntax/fds.vim",
        "share/fdsc/vscode/package.json",
        "share/doc/fdsc/docs/commands.md",
    } <= files_under(prefix)
    assert_runs_the_rod(fdsc, prefix / "bin" / "fdsc")
    make(fdsc, "uninstall", *places)
    assert files_under(prefix) == {str(neighbour.relative_to(prefix))}
    assert not (prefix / "share" / "doc" / "fdsc").exists()


def test_man_page_has_every_command_and_option(fdsc):
    page = fdsc.folder / "build" / "fdsc.1"
    make(fdsc, page)
    done = fdsc.execute("groff", "-k", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=400n", page)
    assert done.stderr == "" and "fdsc 0.1.0" in done.stdout
    for command in fdsc.json("help")["commands"]:
        assert f"fdsc {command['name']} " in done.stdout
        assert all(option["name"] in done.stdout for option in command["options"])


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's dpkg-dev")
def test_deb(fdsc):
    make(fdsc, "deb")
    (package,) = (fdsc.folder / "build").glob("fdsc_0.1.0_*.deb")
    needs = fdsc.execute("dpkg-deb", "--field", package, "Depends").stdout
    assert all(name in needs for name in ("libflint", "libutf8proc", "clang"))
    fdsc.execute("dpkg-deb", "--extract", package, "root")
    assert "usr/share/man/man1/fdsc.1.gz" in files_under(fdsc.folder / "root")
    assert_runs_the_rod(fdsc, fdsc.folder / "root" / "usr" / "bin" / "fdsc")


def test_the_tarball_builds_installs_and_may_then_go(fdsc):
    make(fdsc, "dist")
    tarball = fdsc.folder / "build" / "fdsc-0.1.0.tar.gz"
    if (ROOT / ".git").exists():
        tracked = fdsc.execute("git", "ls-files", "-z", cwd=ROOT).stdout.split("\0")[:-1]
        with tarfile.open(tarball) as archive:
            assert {f"fdsc-0.1.0/{name}" for name in tracked} <= set(archive.getnames())
    fdsc.execute("tar", "-xf", tarball)
    prefix = fdsc.folder / "local"
    fdsc.execute("make", "-j2", "-C", "fdsc-0.1.0", "CFLAGS=-O0", "install", f"PREFIX={prefix}")
    shutil.rmtree(fdsc.folder / "fdsc-0.1.0")
    assert_runs_the_rod(fdsc, prefix / "bin" / "fdsc")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        (["ch"], ["check"]),
        (["--v"], ["--version"]),
        (["help", "ru"], ["run"]),
        (["run", "--thr"], ["--threads"]),
        (["build", "--out"], ["--output"]),
        (["run", "r"], ["results", "rod one.fds"]),
        (["run", "--plain", "ro"], ["rod one.fds"]),
        (["run", "--resume", "rod."], ["rod.state"]),
        (["build", "-o", "rod."], ["rod.state"]),
        (["run", "rod one.fds", "--set", ""], ["K=", "N=", "a="]),
        (["new", "diffusion/douglas_r"], ["diffusion/douglas_rachford"]),
        (["nonsense", ""], []),
    ],
)
def test_completion(fdsc, typed, offered):
    fdsc.write(ROD, "rod one.fds")
    fdsc.write("", "rod.state")
    (fdsc.folder / "results").mkdir()
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _fdsc "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; printf '%s\\n' "${COMPREPLY[@]}" """
    done = fdsc.execute(
        "bash", "-c", script, ROOT / "packaging/completion.bash", fdsc.program, *typed
    )
    assert sorted(set(done.stdout.splitlines()) - {""}) == offered


def run_setup(fdsc, programs):
    """Runs the script where PATH holds only these stand-ins, and the text tools that it needs."""
    for name, text in programs.items():
        fdsc.write(f"#!/bin/sh\n{text}\n", f"bin/{name}").chmod(0o755)
    for name in ("sed", "tr", "grep", "env"):
        os.symlink(shutil.which(name), fdsc.folder / "bin" / name)
    script = ROOT / "tools" / "setup.sh"
    return fdsc.execute(
        "/bin/sh", script, "flex", "bison", "check", env={"PATH": fdsc.folder / "bin"}
    )


def test_setup_installs_only_what_is_missing(fdsc):
    listing = "echo installed flex; echo config-files bison; echo installed other 'check (= 1), x'"
    programs = {"dpkg-query": listing, "apt-get": 'echo "$*" >>calls', "id": "echo 1000"}
    done = run_setup(fdsc, programs | {"sudo": 'echo sudo >>calls; exec "$@"'})
    assert "Installed: bison\n" in done.stdout
    calls = (fdsc.folder / "calls").read_text().splitlines()
    assert [call.split()[-1] for call in calls] == ["sudo", "update", "sudo", "bison"]


def test_setup_lists_the_packages_on_other_systems(fdsc):
    assert run_setup(fdsc, {"id": "echo 0"}).stdout.split()[-3:] == ["flex", "bison", "check"]
