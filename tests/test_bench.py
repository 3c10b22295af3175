"""`make bench` stays runnable: its schemes compile, and its driver notices a wrong answer."""

import sys
from pathlib import Path

import pytest

BENCH = Path(__file__).parent / "bench"


def drive(fdsc, program, **more):
    words = ("--fdsc", program, "--only", "heat3d", "--rounds", "2", "--smoke")
    return fdsc.execute(sys.executable, "-B", BENCH / "bench.py", *words, **more)


@pytest.mark.parametrize("path", sorted(BENCH.glob("*.fds")), ids=lambda path: path.stem)
def test_schemes_are_accepted(fdsc, path):
    assert "error" not in fdsc("check", path, "--set", "N=16").stderr


def test_a_group_gives_its_row(fdsc):
    row = drive(fdsc, fdsc.program).stdout.splitlines()[-1]
    assert row.startswith("| heat3d ") and "G/s" in row


@pytest.mark.parametrize("error", ["1e-6", "NaN"])
def test_a_wrong_answer_fails(fdsc, error):
    """A stand-in for both fdsc and the solver that it builds."""
    report = f'{{"seconds": 1, "fields": {{"u": {{"max": 1, "error_max": {error}}}}}}}'
    wrong = fdsc.write(
        f"""#!/bin/sh\n[ "$1" = build ] && cp "$0" "$4"\necho '{report}'\n""", "wrong"
    )
    wrong.chmod(0o755)
    done = drive(fdsc, wrong, status=1)
    assert "wrong answer" in done.stderr and "**failed**" in done.stdout
