"""Runs each Check suite of tests/unit, as built and under ASan and UBSan."""

import re

import pytest
from conftest import PROGRAM, ROOT, SANITIZED_BUILD

SUITES = sorted(path.stem for path in (ROOT / "tests" / "unit").glob("test_*.c"))


@pytest.mark.parametrize("build", [PROGRAM.parent, SANITIZED_BUILD], ids=["built", "sanitized"])
@pytest.mark.parametrize("suite", SUITES)
def test_suite(fdsc, suite, build):
    program = build / "tests" / "unit" / suite
    if not program.exists():
        pytest.skip("`make test` builds it")
    done = fdsc.execute(program, cwd=ROOT, env={"CK_TIMEOUT_MULTIPLIER": 30})
    assert re.search(r"Checks: [1-9]\d*, Failures: 0, Errors: 0", done.stdout), done.stdout
