"""A verdict as one line of JSON."""

import json

from truestep.arithmetic.enclosure import Enclosure
from truestep.errors import InputError
from truestep.oracle.files.json_values import NumberText
from truestep.oracle.files.steps import Record
from truestep.oracle.verdict import Verdict

DIGITS = 20


def verdict_line(record: Record, verdict: Verdict) -> str:
    # Joined by hand, since every part but the id is our own plain text: logs can be very long.
    margins = ", ".join([f'"{name}": {_real(value)}' for name, value in verdict.margins.items()])
    reasons = note = ""
    if verdict.status != "valid":
        reasons = ", ".join([f'"{reason}"' for reason in verdict.reasons])
        doubts = [f.detail for f in verdict.findings if f.status == "undecided"]
        note = f', "note": {json.dumps(doubts[0])}' if doubts else ""
    return (
        f'{{"id": {_label(record)}, "line": {record.line}, "verdict": "{verdict.status}", '
        f'"reasons": [{reasons}], "basis": "{verdict.basis}", "margins": {{{margins}}}, '
        f'"f0": {_real(verdict.f0)}, "slope0": {_real(verdict.slope0)}, '
        f'"f1": {_real(verdict.f1)}, "slope1": {_real(verdict.slope1)}{note}}}'
    )


def error_line(record: Record, error: InputError) -> str:
    return (
        f'{{"id": {_label(record)}, "line": {record.line}, "verdict": null, "reasons": [], '
        f'"error": {json.dumps(str(error))}}}'
    )


def _label(record: Record) -> str:
    is_number = isinstance(record.id, NumberText) and record.id[-1].isdigit()
    return str(record.id) if is_number else json.dumps(record.id)


def _real(value: Enclosure | None) -> str:
    return "null" if value is None else f'"{value.text(DIGITS)}"'
