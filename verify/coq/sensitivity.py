"""`python -m verify.coq.sensitivity` shows that the Coq checks can fail. It needs Coq.

Each change is made in a scratch copy, and must break the proof that it names.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from verify.coq.changes import Change, every_change, one_for_each_proof_file, regenerate_with
from verify.coq.generate import stale_files
from verify.coq.layout import PROOFS, REGENERATE, copy_proofs


def make(proofs: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    command = ["make", "-C", str(proofs), *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def first_broken_lemma(proofs: Path, proof_file: str) -> str | None:
    """The lemma at which Coq stops, or None if it accepts the file."""
    built = make(proofs, "compile", f"ONLY={proof_file}o")
    if built.returncode == 0:
        return None
    place = re.search(rf'File "\./{proof_file}", line (\d+).*\nError', built.stderr)
    if place is None:
        raise RuntimeError(f"the build failed, but not in {proof_file}:\n{built.stderr}")
    lines = (proofs / proof_file).read_text("utf-8").splitlines()[: int(place[1])]
    return re.findall(r"(?:Lemma|Theorem) (\w+)", "\n".join(lines))[-1]


def has_its_effect(change: Change) -> bool:
    with TemporaryDirectory() as scratch:
        broken = first_broken_lemma(regenerate_with(change, Path(scratch)), change.proof_file)
    expected = broken == change.broken_lemma
    surprise = "" if expected else f", but should break {change.broken_lemma or 'nothing'}"
    print(f"{change.name}: breaks {broken or 'nothing'}{surprise}", flush=True)
    return expected


def unproved_theorem_is_refused() -> bool:
    with TemporaryDirectory() as scratch:
        proofs = copy_proofs(PROOFS, Path(scratch))
        with (proofs / "Main.v").open("a", encoding="utf-8") as main_file:
            main_file.write("Theorem unproved : False. Admitted.\n")
        checked = make(proofs, "check")
    refused = checked.returncode != 0 and "> Main.unproved" in checked.stderr
    print(f"a theorem has no proof: the axiom check {'fails' if refused else 'does not notice'}")
    return refused


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--few", action="store_true", help="one change for each proof file")
    few = parser.parse_args().few
    if stale := stale_files(PROOFS):
        sys.exit(f"{', '.join(stale)}: not what the Python now gives. Run `{REGENERATE}`.")
    if few:
        results = list(map(has_its_effect, one_for_each_proof_file()))
    else:
        results = [*map(has_its_effect, every_change()), unproved_theorem_is_refused()]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
