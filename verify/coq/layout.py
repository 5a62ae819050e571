"""Where the proofs are, and the command that brings their generated part up to date."""

import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROOFS = ROOT / "proofs_notes" / "coq"
MAINS = [PROOFS / "Main.v", *sorted(PROOFS.glob("*/Main.v"))]
"""The files of statements. A folder with its own needs no other entry to be checked."""
REGENERATE = "make -C proofs_notes/coq generate"


def copy_proofs(folder: Path, scratch: Path) -> Path:
    """A copy of a folder of proofs that builds, where it would be if `scratch` were the project."""
    copy = shutil.copytree(folder, scratch / folder.relative_to(ROOT))
    for shared in ("proofs.mk", "check_axioms.sh"):
        shutil.copy(folder.parent / shared, copy.parent)
    return copy
