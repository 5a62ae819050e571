"""The mutants of a file, made by mutmut's operators and one of our own.

mutmut's own runner passes over properties, class attributes and dataclass defaults, and much of
a rule is written in those. So its operators are applied here to every node that can run.
"""

from difflib import SequenceMatcher
from typing import NamedTuple

import libcst
from mutmut.mutation.mutators import mutation_operators

from verify.mutation.catalogue import Change, on_one_line

_PAIRS = [
    ("minimum", "maximum"),
    ("min", "max"),
    ("c1", "c2"),
    ("f0", "f1"),
    ("slope0", "slope1"),
    ("rho", "rho0"),
    ("m", "big_m"),
    ("lower", "upper"),
    ("TOO_LONG", "TOO_SHORT"),
    ("sufficient_decrease", "modified_decrease"),
    ("curvature", "strong_curvature"),
]
_MISTAKEN_FOR = dict(_PAIRS) | {b: a for a, b in _PAIRS}


def _slips(node):
    """What mutmut has no operator for: a name mistaken for its twin, and a lost `abs`."""
    if isinstance(node, libcst.Name) and node.value in _MISTAKEN_FOR:
        yield node.with_changes(value=_MISTAKEN_FOR[node.value])
    if isinstance(node, libcst.Call) and node.func.deep_equals(libcst.Name("abs")):
        yield node.args[0].value


_OPERATORS = [*mutation_operators, (libcst.CSTNode, "slip", _slips)]


class Mutant(NamedTuple):
    change: Change
    line: int
    source: str


def mutants_of(file, source):
    module = libcst.parse_module(source)
    seen = {source}
    for node in _nodes(module):
        for kind, _, operator in _OPERATORS:
            for replacement in operator(node) if isinstance(node, kind) else ():
                mutated = module.deep_replace(node, replacement).code
                if mutated not in seen:
                    seen.add(mutated)
                    yield _described(file, source, mutated)


def _nodes(node):
    if isinstance(node, libcst.Annotation | libcst.ImportFrom) or _is_type_alias(node):
        return
    yield node
    for child in node.children:
        # To rename a function or a parameter only breaks its uses, which tests nothing.
        if not (isinstance(node, libcst.FunctionDef | libcst.Param) and child is node.name):
            yield from _nodes(child)


def _is_type_alias(node):
    annotation = node.annotation.annotation if isinstance(node, libcst.AnnAssign) else None
    return isinstance(annotation, libcst.Name) and annotation.value == "TypeAlias"


def _described(file, source, mutated):
    old, new = source.splitlines(), mutated.splitlines()
    edits = [edit for edit in SequenceMatcher(None, old, new).get_opcodes() if edit[0] != "equal"]
    before = on_one_line(" ".join(old[edits[0][1] : edits[-1][2]]))
    after = on_one_line(" ".join(new[edits[0][3] : edits[-1][4]]))
    return Mutant(Change(file, before, after), edits[0][1] + 1, mutated)
