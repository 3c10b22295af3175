"""Measures fdsc beside its yardsticks and peers, and prints a Markdown table.

The exit status is 1 if a program fails or gives a wrong answer. A missed target is only marked.
"""

import argparse
import platform
import re
import sys
import tempfile
from pathlib import Path

from contenders import Bench, Failure
from groups import GROUPS
from table import HEADER, Row


def group_names(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    for name in names:
        if name not in GROUPS:
            raise argparse.ArgumentTypeError(f"no group '{name}'; there are {', '.join(GROUPS)}")
    return names


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--fdsc", type=Path, default="build/fdsc")
    add("--programs", type=Path, default="build/bench", help="where the C yardsticks are")
    add("--peers", type=Path, help="a Python with Devito and pystencils; else no peers, nor hypre")
    add("--only", type=group_names, help=f"some of {', '.join(GROUPS)}")
    add("--rounds", type=count, default=3)
    add("--threads", type=count, default=2)
    add("--smoke", action="store_true", help="tiny grids: the answers count, the figures do not")
    return parser.parse_args()


def take_turns(rows: list[Row], rounds: int) -> bool:
    """Runs each contender once a round; false if any failed."""
    contenders = list(dict.fromkeys(c for row in rows for c in (row.ours, *row.against)))
    for _ in range(rounds):
        for contender in (c for c in contenders if not c.failure):
            try:
                contender.rounds.append(contender.run())
            except (Failure, BrokenPipeError) as failure:
                contender.failure = str(failure)
                print(f"bench: {contender.name}: {failure}", file=sys.stderr)
    return not any(contender.failure for contender in contenders)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return found[1] if found else platform.machine()


def main() -> int:
    given = parse_arguments()
    print(f"{processor()}; threads: {given.threads}; rounds: {given.rounds}.")
    print("Medians, with the least and the greatest. G/s is 10⁹ point updates a second.")
    if given.smoke:
        print("The grids are tiny: the answers are checked, but the figures mean nothing.")
    print(f"\n{HEADER}", flush=True)
    sound = True
    with tempfile.TemporaryDirectory(prefix="fdsc-bench-") as scratch:
        paths = (given.fdsc.absolute(), given.programs.absolute(), given.peers, Path(scratch))
        bench = Bench(*paths, given.threads, given.smoke)
        for name in given.only or GROUPS:
            with bench.helpers:
                rows = list(GROUPS[name](bench))
                sound &= take_turns(rows, given.rounds)
            for row in rows:
                print(row, flush=True)
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
