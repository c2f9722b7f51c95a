"""Times this build beside another one, to see what a change gained or lost.

python benchmarks/regression.py FOLDER    # which has the other build's halfturn in it

Each build runs in a process of its own, and they take turns. It prints the other's time over ours.
"""

from __future__ import annotations

import json
import os
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

TURNS = 5


def statements() -> Iterator[tuple[str, str, str, dict[str, Any]]]:
    """Each one's group, title, text and names. A group is reported by its geometric mean."""
    import operands
    import tasks
    import versus_scipy

    for make in tasks.TASKS.values():
        # A task comes first with its first peer, so the later ones need not be installed.
        task = next(make())
        yield task.title, task.title, task.ours, vars(tasks) | task.names
    given = operands.names()
    for title, (ours, _, _) in operands.FORMS.items():
        if "listed" not in ours:
            yield title, title, ours, given
    for rows in versus_scipy.SIZES:
        names = versus_scipy.names_for(rows)
        if rows == 10:
            yield "Ten products of `Rotation`s", "a * b", "ours_A * ours_B", names
        for kind, calls in ("common", versus_scipy.COMMON), ("other", versus_scipy.OTHER):
            for title, text in calls.items():
                ours = re.sub(r"\b[A-Z][A-Z_]*\b", r"ours_\g<0>", text)
                yield f"SciPy's {kind} calls, on {rows or 1:,}", title, ours, names


def serve() -> None:
    """Goes to the next statement for each empty line, and times it for each line."""
    from timing import best_times

    remaining = statements()
    for line in sys.stdin:
        if not line.strip():
            group, title, text, names = next(remaining, ("", "", "None", {}))
        print(json.dumps([group, title, best_times({"": text}, names, 0.004)[""]]), flush=True)


def compare(folder: str) -> None:
    one_thread = os.environ | {"HALFTURN_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    command, pipe = [sys.executable, __file__, "--serve"], subprocess.PIPE
    builds = [
        subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=one_thread | path)
        for path in ({"PYTHONPATH": folder}, {})
    ]

    def ask(build: Any, line: str) -> Any:
        print(line, file=build.stdin, flush=True)
        return json.loads(build.stdout.readline())

    gains: dict[str, dict[str, float]] = {}
    while True:
        turns = [[ask(build, "again" if i else "") for build in builds] for i in range(TURNS)]
        group, title, _ = turns[0][0]
        if not group:
            break
        theirs, ours = (min(turn[n][2] for turn in turns) for n in (0, 1))
        gains.setdefault(group, {})[title] = theirs / ours
    for build in builds:
        build.communicate()
    for group, each in gains.items():
        worst = sorted(each, key=each.__getitem__)[:3] if len(each) > 1 else []
        detail = "".join(f"; {title} {each[title]:.2f}" for title in worst)
        print(f"{statistics.geometric_mean(each.values()):6.2f}  {group}{detail}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    serve() if sys.argv[1] == "--serve" else compare(sys.argv[1])
