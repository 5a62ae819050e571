"""Mutate the rules, searches and constants in a copy of the project, and test each mutant."""

import argparse
import sys
from collections import Counter
from tempfile import TemporaryDirectory

from verify.mutation.catalogue import TARGETS, equivalents

try:
    from verify.mutation.mutants import mutants_of
except ImportError as error:
    sys.exit(f'{error}; mutation testing needs: pip install ".[mutants]"')

from verify.mutation.sandbox import Fate, Sandbox, Stage

UNIT_TESTS = Stage(("tests/method", "tests/theory/test_constants.py"), cpu_seconds=10)
PROOFS = Stage(("verify/test_proofs.py",), cpu_seconds=60)
CLAIMS = Stage(("verify/claims",), cpu_seconds=900)
SUITES = {"unit": (UNIT_TESTS,), "proofs": (PROOFS,), "all": (UNIT_TESTS, PROOFS, CLAIMS)}
COLUMNS = ("mutants", "killed", "hung", "equivalent", "survived")


def main():
    parser = argparse.ArgumentParser(prog="python -m verify.mutation", description=__doc__)
    parser.add_argument("files", nargs="*", help=f"any of {', '.join(TARGETS)}")
    parser.add_argument("--suite", choices=SUITES, default="all", help="the tests to run")
    options = parser.parse_args()
    if unknown := set(options.files) - set(TARGETS):
        parser.error(f"not a file that is mutated: {', '.join(sorted(unknown))}")

    stages = SUITES[options.suite]
    with TemporaryDirectory(prefix="truestep-mutants-") as folder:
        sandbox = Sandbox(folder)
        if any(sandbox.run(stage, quiet=False) is not Fate.SURVIVED for stage in stages):
            sys.exit("the tests fail without a mutant, so they cannot judge one")
        print(_row("", COLUMNS))
        total, complaints = Counter(), []
        for file in options.files or TARGETS:
            counts = _test_file(sandbox, file, stages, complaints)
            print(_row(file, [counts[column] for column in COLUMNS]))
            total += counts
    print(_row("total", [total[column] for column in COLUMNS]), *complaints, sep="\n")
    sys.exit(1 if complaints else 0)


def _test_file(sandbox, file, stages, complaints):
    listed = {change for change in equivalents() if change.file == file}
    mutants = list(mutants_of(file, sandbox.source(file)))
    counts = Counter(mutants=len(mutants))
    for change, line, source in mutants:
        # The first stage is enough to catch a wrong entry in the list; the rest take minutes.
        fate = sandbox.fate(file, source, stages[:1] if change in listed else stages)
        counts["equivalent" if change in listed and fate is Fate.SURVIVED else fate] += 1
        if change in listed and fate is not Fate.SURVIVED:
            complaints.append(f"listed as equivalent, but {fate}: line {line} of {change}")
        if change not in listed and fate is Fate.SURVIVED:
            complaints.append(f"survived: line {line} of {change}")
    for change in listed - {mutant.change for mutant in mutants}:
        complaints.append(f"listed as equivalent, but no longer a mutant: {change}")
    return counts


def _row(title, cells):
    return f"{title:24}" + "".join(f"{cell:>12}" for cell in cells)


if __name__ == "__main__":
    main()
