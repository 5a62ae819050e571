"""What is mutated, and which mutants no test can kill."""

import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PACKAGE = Path("reference/truestep")
TARGETS = (
    "method/inequalities.py",
    "method/conditions.py",
    "method/rules.py",
    "method/searches.py",
    "method/line_search.py",
    "method/first_steps.py",
    "theory/constants.py",
)


class Change(NamedTuple):
    """A mutant's name. It has no line number, so it outlasts edits elsewhere in the file."""

    file: str
    before: str
    after: str

    def __str__(self):
        return f"{self.file}\n  - {self.before}\n  + {self.after}"


def equivalents():
    """Each equivalent mutant, with the reason that it is."""
    entries = tomllib.loads(Path(__file__).with_name("equivalent.toml").read_text("utf-8"))
    return {
        Change(entry["file"], entry["before"], entry["after"]): entry["reason"]
        for entry in entries["mutant"]
    }


def on_one_line(text):
    return " ".join(text.split())
