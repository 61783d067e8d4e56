"""Prints what became of each file's mutants in the last `mutmut run`."""

import subprocess
import sys
from collections import Counter, defaultdict

COLUMNS = {"killed": "Killed", "timeout": "Timed out", "survived": "Survived", "no tests": "No tests"}


def main() -> None:
    command = [sys.executable, "-m", "mutmut", "results", "--all", "true"]
    listing = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    files: dict[str, Counter[str]] = defaultdict(Counter)
    for line in listing.splitlines():
        if "__mutmut_" in line:
            mutant, status = line.strip().split(": ")
            files[mutant.rpartition(".")[0].replace(".", "/") + ".py"][status] += 1
    total = sum(files.values(), Counter())
    # Any other status, such as "not checked" after a run on a subset, gets a column too.
    columns = COLUMNS | {status: status.capitalize() for status in total if status not in COLUMNS}
    print("| File |", " | ".join(columns.values()), "|")
    print("|---" * (1 + len(columns)) + "|")
    for name, counts in [*sorted(files.items()), ("All", total)]:
        print(f"| {name} |", " | ".join(str(counts[status]) for status in columns), "|")


if __name__ == "__main__":
    main()
