"""Step records from a file, one at a time."""

import re
from collections.abc import Iterator, Mapping, Sized
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from truestep.errors import InputError, MissingInput, quoted
from truestep.functions.evaluation import Function
from truestep.logs.fields import CONSTANTS, Naming
from truestep.logs.frames import unpacked
from truestep.logs.json_values import NumberText, Parsed, json_values
from truestep.logs.number_text import read_field
from truestep.logs.printed_digits import LogFormats
from truestep.logs.repeats import Repeats
from truestep.logs.table import header_in, table_rows
from truestep.logs.text import open_text, source_name
from truestep.logs.vector_text import read_vector
from truestep.method.rule_names import make_rule, rule_class
from truestep.method.rules import Rule
from truestep.numbers.scalar_types import Number
from truestep.oracle.step import LOGGED, Step, make_step

_PREAMBLE_LINES = 200
_JSON_START = re.compile(r"\s*(?:\{|\[\s*(?:$|[{\]]))")
_DTYPES = dict.fromkeys(("float64", "double", "f64", "real8", "real64"), "float64")
_DTYPES |= dict.fromkeys(("float32", "single", "f32", "real4", "real32"), "float32")


class Record(NamedTuple):
    line: int
    id: str | None  # a NumberText where the file gave a number
    step: Step | InputError


def read_steps(
    path: str | Path, defaults: Mapping[str, str] | None = None, naming: Naming | None = None
) -> Iterator[Record]:
    """Every record, good or bad. `defaults` fills in missing fields, as text."""
    name, record = source_name(path), None
    reader = _Reader(defaults or {}, naming or Naming())
    with open_text(path) as lines:
        for line, raw in _objects(lines, name, reader.naming):
            record = (
                Record(line, None, raw) if isinstance(raw, InputError) else reader.record(line, raw)
            )
            yield record
    if record is None:
        raise InputError(f"{name} holds no step records")


def _objects(lines: Iterator[str], name: str, naming: Naming) -> Iterator[Parsed]:
    """Tells JSON from a table by the first line that is not a title."""
    preamble: list[str] = []
    for number, line in enumerate(islice(lines, _PREAMBLE_LINES), 1):
        if _JSON_START.match(line):
            # What looks like part of a record is reported; a title is not.
            kept = [text if re.search(r'[{}]|":', text) else "" for text in preamble]
            return unpacked(json_values(chain(kept, [line], lines)), naming)
        if not re.search(r"""\{\s*["']|":""", line) and (header := header_in(line, naming)):
            return table_rows(header, lines, number + 1)
        preamble.append(line[:1000])
    if not "".join(preamble).strip():
        return iter(())
    first, text = next((i, text) for i, text in enumerate(preamble, 1) if text.strip())
    raise InputError(
        f"{name}, line {first}: expected JSON objects, or a header that names step with f, x and d "
        f"or with f0, slope0 and f1; found {quoted(text.strip(), 120)}. "
        "Name other columns with --field NAME=COLUMN"
    )


class _Reader:
    """Turns the objects of one file into steps."""

    def __init__(self, defaults: Mapping[str, str], naming: Naming) -> None:
        self.naming, self._defaults = naming, defaults
        self._repeats: Repeats | None = None
        self._formats, self._overridden = LogFormats(), set[str]()

    def record(self, line: int, raw: dict[str, object]) -> Record:
        if self._repeats is not None and (repeat := self._repeats.step(raw)) is not None:
            (step, fields), label = repeat, raw.get(self._repeats.id_key)
        else:
            fields, self._repeats = {}, None
            try:
                step = self._step(raw, fields)
            except InputError as error:
                return Record(line, _label(fields.get("id")), error)
            label, self._repeats = (
                fields.get("id"),
                Repeats.of(raw, self.naming.columns(*raw), step),
            )
        step.printed = self._formats.printed(fields, step)
        return Record(line, _label(label), step)

    def _step(self, raw: dict[str, object], fields: dict[str, object]) -> Step:
        """Fills in `fields` first, so that even a bad record keeps its id."""
        error = None
        for key, field in self.naming.columns(*raw):
            value = raw[key]
            if value is None or value == "":
                continue
            if isinstance(value, InputError):
                error = error or value
            elif fields.setdefault(field, value) is not value:
                error = error or _conflict(field, key, fields[field], value)
            elif field in self._defaults and field not in self._overridden:
                self._warn_of_flag(field, key, value)
        if error is not None:
            raise error
        try:
            return step_from_fields({**self._defaults, **fields})
        except MissingInput as missing:
            raise MissingInput(f"{missing}{self.naming.advice(list(raw))}") from None

    def _warn_of_flag(self, field: str, key: str, value: object) -> None:
        flag = self._defaults[field]
        if not _are_same(field, flag, value):
            self._overridden.add(field)
            self.naming.warn(
                f"{quoted(key)} gives {field} = {quoted(value)}, which overrides "
                f"--{field.replace('_', '-')} {flag}; to read it otherwise, use --field NAME=COLUMN"
            )


def _label(value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value or None
    return str(value)


def _conflict(field: str, key: str, first: object, second: object) -> InputError | None:
    if _are_same(field, first, second):
        return None
    return InputError(f"{field} is given twice, as {quoted(first)} and ({key}) {quoted(second)}")


def _are_same(field: str, first: object, second: object) -> bool:
    def meaning(value: object) -> object:
        if field == "rule":
            return rule_class(_text(value, field))
        return _dtype(value) if field == "dtype" else read_field(value, field, None)

    try:
        return first == second or meaning(first) == meaning(second)
    except InputError:
        return False


def step_from_fields(fields: Mapping[str, object]) -> Step:
    """A step from its fields under their proper names, with numbers as text."""
    get = fields.get
    settings = get("rule"), get("dtype", "float64"), *map(get, CONSTANTS)
    try:
        rule, dtype = _cached_rule_and_dtype(*settings)
    except TypeError:  # a list or an object, which cannot be a key
        rule, dtype = _rule_and_dtype(*settings)
    logged = {name: read_field(fields[name], name, dtype) for name in LOGGED if name in fields}
    step = read_field(fields["step"], "step", dtype) if "step" in fields else None
    if "f" not in fields and "problem" not in fields:
        d = read_vector(get("d"), "d", dtype) if rule.needs_norm else None
        return make_step(None, None, d, step, rule, dtype, logged)
    x, d = read_vector(get("x"), "x", dtype), read_vector(get("d"), "d", dtype)
    return make_step(_function(fields, x), x, d, step, rule, dtype, logged)


def _function(fields: Mapping[str, object], x: Sized | None) -> Function | str:
    if "problem" not in fields:
        if isinstance(fields["f"], NumberText):
            raise InputError(f"f must be a formula in x, not {fields['f']}; values go in f0 and f1")
        return _text(fields["f"], "f")
    if "f" in fields:
        raise InputError("give f or problem, not both")
    from truestep.problems import get_problem  # slow to load, and most logs name none

    problem = get_problem(_text(fields["problem"], "problem"))
    if x is not None:
        problem.require_size(len(x))
    return problem.f


def _dtype(kind: object) -> str:
    dtype = _DTYPES.get(re.sub(r"^.*\.|[\s*()_]", "", _text(kind, "dtype")[:100].lower()))
    if dtype is None:
        raise InputError(f"dtype must be float64 or float32, not {quoted(kind)}")
    return dtype


def _rule_and_dtype(name: object, kind: object, *constants: object) -> tuple[Rule, str]:
    dtype = _dtype(kind)
    if name is None:
        raise MissingInput("rule is missing: add it to the record, or pass --rule")
    rule = rule_class(_text(name, "rule"))
    values: list[Number | None] = []
    for constant, text in zip(CONSTANTS, constants, strict=True):
        is_used = constant in rule.__match_args__
        if is_used and text is None and constant != "epsilon":
            flag = constant.replace("_", "-")
            raise MissingInput(f"{constant} is missing: add it to the record, or pass --{flag}")
        values.append(read_field(text, constant, dtype) if is_used and text is not None else None)
    return make_rule(rule.name, *values), dtype


_cached_rule_and_dtype = lru_cache(maxsize=64)(_rule_and_dtype)


def _text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {quoted(value)}")
    return value
