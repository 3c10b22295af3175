"""The C compiler and the cache. A script in the compiler's place logs what it is asked."""

import os
import re
import shutil
import signal
import stat

import pytest
from conftest import ROOT, parse_json
from rod import ROD, amplitude, wait_until

# It stalls in the link if a file `stall` exists. -O0 keeps the tests short.
LOGGING_COMPILER = """\
#!/bin/sh
echo "$*" >>calls
case " $* " in
*" -lm "*) if [ -e stall ]; then echo $$ >stalled; exec sleep 200; fi ;;
esac
exec clang "$@" -O0
"""


class Bench:
    """A folder with the rod in it, a logging compiler, and a cache of its own."""

    def __init__(self, fdsc, compiler):
        self.fdsc = fdsc
        self.cache = fdsc.folder / "é 'cache' $x"
        self.entries = self.cache / f"user-{os.geteuid()}"
        self.temporary = fdsc.folder / "tmp"
        self.temporary.mkdir()
        fdsc.environment |= {"FDSC_CACHE": self.cache, "CC": compiler, "TMPDIR": self.temporary}
        fdsc.write(ROD, "rod.fds")

    def run(self, *words, **more):
        """Checks the answer, and returns the compiler's command lines."""
        log = self.fdsc.write("", "calls")
        report = self.fdsc.json("run", "rod.fds", *words, **more)
        assert report["fields"]["u"]["max"] == pytest.approx(amplitude(report["params"]["a"]))
        return log.read_text().splitlines()

    def scratch_folders(self):
        return [*self.entries.glob("fdsc-scratch-*"), *self.temporary.iterdir()]

    def stall(self):
        """Starts a run, and returns it once its linker hangs."""
        marker = self.fdsc.write("", "stall")
        self.fdsc.write(ROD.replace("a = 1", "a = 3"), "other.fds")
        process = self.fdsc.start("run", "other.fds", "--json")
        wait_until((self.fdsc.folder / "stalled").exists)
        marker.unlink()
        return process


def write_program(fdsc, text, name="c c"):
    path = fdsc.write(text, name)
    path.chmod(0o755)
    return path


@pytest.fixture(scope="module")
def first(module_fdsc):
    """A bench after its first run, with that run's calls."""
    bench = Bench(module_fdsc, write_program(module_fdsc, LOGGING_COMPILER))
    return bench, bench.run()


@pytest.fixture
def cold(fdsc, first):
    return Bench(fdsc, first[0].fdsc.environment["CC"])


@pytest.fixture
def warm(cold, first):
    shutil.copytree(first[0].cache, cold.cache)
    return cold


def test_a_first_run_compiles_each_part_once_and_asks_nothing(first):
    *compiles, link = first[1]
    units = {call.split()[-1].rpartition("/")[2]: call.split() for call in compiles}
    assert len(units) == len(compiles) and "-c" not in link.split()
    assert "solver.o" in units and not {"engine.o", "shell.o", "general.o"} & set(units)
    assert {"-O3", "-fopenmp", "-ffp-contract=fast", "-fno-math-errno"} <= set(units["solver.o"])
    assert "fast-math" not in str(first[1])


def test_a_hit_starts_no_compiler(warm):
    assert warm.run() == []
    assert warm.run("--set", "a=2", "--threads", "2") == []
    assert warm.scratch_folders() == []


def test_a_new_scheme_costs_one_unit_and_a_link(warm):
    warm.fdsc.write(ROD.replace("a = 1", "a = 2"), "rod.fds")
    assert len(warm.run()) == 2


@pytest.mark.parametrize("change", ["flags", "variable", "compiler"])
def test_nothing_is_shared_between_compilers_or_flags(fdsc, change):
    # A compiler that makes each output at once, so that only the keys are tested.
    text = '#!/bin/sh\necho >>calls\nfor last; do :; done\necho made >"$last"\n'
    compiler = write_program(fdsc, text)
    Bench(fdsc, compiler)
    calls = fdsc.folder / "calls"
    fdsc("build", "rod.fds", "-o", "rod")
    first_time = calls.read_text()
    if change == "compiler":
        compiler.write_text(text + "# a new version\n")
    options = ["--cflags", "-g"] if change == "flags" else []
    variables = {"FDSC_CFLAGS": "-g"} if change == "variable" else {}
    fdsc("build", "rod.fds", "-o", "rod", *options, env=variables)
    second_time = calls.read_text()
    assert len(second_time) >= 2 * len(first_time)
    fdsc("build", "rod.fds", "-o", "rod", *options, env=variables)
    assert calls.read_text() == second_time


def test_the_cache_is_private(first):
    for folder in (first[0].cache, first[0].entries):
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700


@pytest.mark.parametrize("opened", ["cache", "entries"])
def test_a_cache_that_others_can_write_to_is_not_trusted(warm, first, opened):
    getattr(warm, opened).chmod(0o777)
    assert len(warm.run()) == len(first[1])
    assert warm.scratch_folders() == []


def test_a_cache_that_cannot_be_made_is_done_without(cold):
    assert cold.run(env={"FDSC_CACHE": cold.fdsc.folder / "rod.fds" / "cache"})
    assert cold.scratch_folders() == []


@pytest.mark.parametrize(
    ("variables", "place"),
    [({"XDG_CACHE_HOME": "common"}, "common/fdsc"), ({"HOME": "home"}, "home/.cache/fdsc")],
)
def test_where_the_cache_is(warm, variables, place):
    folder = warm.fdsc.folder
    shutil.move(warm.cache, folder / place)
    variables = {name: folder / value for name, value in variables.items()}
    assert warm.run(env={"FDSC_CACHE": None, "XDG_CACHE_HOME": None, **variables}) == []


def test_damaged_entries_are_made_again(warm, first):
    damages = [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:99] + b"?" + b[100:]]
    for i, entry in enumerate(warm.entries.iterdir()):
        entry.write_bytes(damages[i % len(damages)](entry.read_bytes()))
    assert len(warm.run()) == len(first[1])
    assert warm.run() == []


def test_the_bound_drops_what_was_used_longest_ago(warm):
    stale = warm.entries / ("0" * 32)
    stale.write_bytes(bytes(4 << 20))
    for entry in warm.entries.iterdir():
        os.utime(entry, (0, 2 if entry == stale else 1))
    stranger = warm.fdsc.write("not an entry", warm.entries / "notes")
    os.utime(stranger, (0, 0))
    warm.fdsc.write(ROD.replace("a = 1", "a = 2"), "rod.fds")
    warm.run(env={"FDSC_CACHE_SIZE": 4})
    assert not stale.exists() and stranger.exists()
    assert warm.run() == []

    warm.fdsc.write(ROD.replace("a = 1", "a = 3"), "rod.fds")
    assert len(warm.run(env={"FDSC_CACHE_SIZE": 0})) == 2
    assert list(warm.entries.iterdir()) == [stranger]


def test_concurrent_first_runs(cold):
    runs = {a: cold.fdsc.start("run", "rod.fds", "--set", f"a={a}", "--json") for a in (1, 2, 3)}
    for a, process in runs.items():
        report = parse_json(process.communicate()[0])
        assert report["fields"]["u"]["max"] == pytest.approx(amplitude(a))
    assert cold.run() == [] and cold.scratch_folders() == []


def test_an_interrupted_compile_tidies_up(warm):
    process = warm.stall()
    process.send_signal(signal.SIGTERM)
    assert "interrupted" in parse_json(process.communicate(timeout=60)[0])["error"]
    assert process.returncode == -signal.SIGTERM and warm.scratch_folders() == []


def test_a_killed_compile_is_swept_up_and_a_slow_one_is_not(warm):
    process = warm.stall()
    (scratch,) = warm.scratch_folders()
    os.utime(scratch, (0, 0))
    warm.fdsc.write(ROD.replace("a = 1", "a = 2"), "rod.fds")
    warm.run()
    assert scratch.exists()

    process.kill()
    process.communicate()
    warm.fdsc.write(ROD.replace("a = 1", "a = 3"), "rod.fds")
    assert warm.run() and warm.scratch_folders() == []


def test_a_compiler_without_openmp_is_asked_once(fdsc):
    picky = ROOT / "tests" / "cc-without-openmp"
    text = LOGGING_COMPILER.replace("exec clang", f'exec "{picky}"')
    bench = Bench(fdsc, write_program(fdsc, text))
    assert "libomp-dev" in fdsc("run", "rod.fds", "--threads", "2").stderr
    assert bench.run() == []
    fdsc.write(ROD.replace("a = 1", "a = 2"), "rod.fds")
    compile_call, _ = bench.run()
    assert "-fopenmp-simd" in compile_call.split()


def test_the_compiler_may_come_with_words(fdsc):
    write_program(fdsc, '#!/bin/sh\necho "$1|$2" >calls\nexit 1\n', "wrap")
    fdsc("run", fdsc.write(ROD), status=3, env={"CC": "./wrap 'a b' -m64"})
    assert (fdsc.folder / "calls").read_text() == "a b|-m64\n"


@pytest.mark.parametrize(
    ("words", "variables", "message"),
    [
        ([], {"PATH": "/nowhere"}, "found no C compiler.*apt install clang"),
        (["--cc", "klang"], {"CC": "clang"}, "`klang`, which --cc names.*apt install"),
        ([], {"CC": "klang"}, r"`klang`, which \$CC names.*apt install"),
        (["--cc", "false"], {}, "`false` exited with status 1.*apt install"),
        (["--cc", "true"], {}, "builds no C11 program"),
        (["--cc", "./garbage"], {}, "could not be started"),
        (["--cc", "./crashing"], {}, "was killed by signal 9"),
        (["--cflags", "--nonsense"], {}, "--nonsense.*works without the flags"),
        (["--cflags", "-DFdsBox=+"], {}, r"error: .*try `--plain`"),
    ],
)
def test_a_missing_or_failing_compiler(fdsc, words, variables, message):
    write_program(fdsc, "not a program", "garbage")
    write_program(fdsc, "#!/bin/sh\nkill -9 $$\n", "crashing")
    answer = fdsc.json("run", fdsc.write(ROD), *words, env=variables, status=3)
    assert re.search(message, answer["error"], re.DOTALL), answer["error"]


@pytest.mark.parametrize("flag", ["-ffast-math", "-Ofast", "-ffinite-math-only"])
def test_flags_that_hide_nan_are_refused(fdsc, flag):
    assert "NaN" in fdsc("run", fdsc.write(ROD), "--cflags", f"-g {flag}", status=2).stderr
