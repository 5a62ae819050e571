"""Does this step satisfy this rule?"""

from functools import lru_cache

from numpy.typing import ArrayLike, DTypeLike

from truestep.arithmetic.balls import ExactBackend
from truestep.arithmetic.certified import exact, is_unknown, working_precision
from truestep.arithmetic.enclosure import Enclosure, enclosure
from truestep.arithmetic.evaluation import Function
from truestep.arithmetic.scalars import Number
from truestep.errors import InputError, quoted
from truestep.method.conditions import Trial
from truestep.method.rules import Rule
from truestep.oracle import evidence
from truestep.oracle.evidence import FIRST_BITS
from truestep.oracle.faithful import require_faithful
from truestep.oracle.judge import judge
from truestep.oracle.rounding import Rounding
from truestep.oracle.rule_findings import rule_findings
from truestep.oracle.step import Step, in_dtype, make_step
from truestep.oracle.verdict import REASONS, TOO_CLOSE, Finding, Status, Verdict, worst

DEFAULT_MAX_BITS = 16_384
MOST_BITS = 262_144
MOST_DIGITS = 1000

_FILTER_DIGITS = 12
_REFINING_BITS = 4096
"""Digits alone justify no more precision: a true zero may never be told from a tiny number."""


def check(
    f: Function | str | None = None,
    x: ArrayLike | Number | None = None,
    d: ArrayLike | Number | None = None,
    step: Number | None = None,
    rule: Rule | None = None,
    *,
    dtype: DTypeLike | None = None,
    f0: Number | None = None,
    slope0: Number | None = None,
    f1: Number | None = None,
    slope1: Number | None = None,
    d_norm: Number | None = None,
    digits: int = 0,
    max_bits: int = DEFAULT_MAX_BITS,
) -> Verdict:
    """Prove that the step from x to x + step·d does, or does not, satisfy `rule`.

    `f` is a NumPy function or a formula; it must give the same result each time it is called.
    `f0`, `slope0`, `f1`, `slope1` and `d_norm` are what the implementation logged. They are
    checked against `f`, or without `f` are judged as they stand.

    `dtype` is the implementation's arithmetic: float64, unless x and d are float32 arrays.
    `digits` asks for that many correct digits in the verdict's values, which are otherwise only
    as tight as the decision needed. `max_bits` is the precision limit.
    """
    if type(digits) is not int or not 0 <= digits <= MOST_DIGITS:
        raise InputError(f"digits must be from 0 to {MOST_DIGITS}, not {quoted(digits)}")
    require_bits(max_bits)
    logged = {"f0": f0, "slope0": slope0, "f1": f1, "slope1": slope1, "d_norm": d_norm}
    made = make_step(f, x, d, step, rule, dtype, logged)
    verdict = decide(made, digits, max_bits)
    if f is not None:
        require_faithful(made, verdict)
    return verdict


def require_bits(max_bits: int) -> None:
    if type(max_bits) is not int or not FIRST_BITS <= max_bits <= MOST_BITS:
        raise InputError(
            f"max_bits must be from {FIRST_BITS} to {MOST_BITS}, not {quoted(max_bits)}"
        )


def exact_rule(rule: Rule, dtype: str) -> Rule:
    """The rule with its constants as certified numbers, each float taken in `dtype`."""
    return _exact_rule(rule, dtype, *vars(rule).values())


@lru_cache(maxsize=64, typed=True)  # typed, as a float is rounded and an equal Fraction is not
def _exact_rule(rule: Rule, dtype: str, *constants: object) -> Rule:
    return rule.converted(lambda value: exact(in_dtype(value, "a rule's constant", dtype)))


def decide(
    step: Step, digits: int = 0, max_bits: int = DEFAULT_MAX_BITS, *, use_filter: bool = True
) -> Verdict:
    rule, rounding = exact_rule(step.rule, step.dtype), Rounding(step)
    if step.function is None:
        with working_precision(FIRST_BITS):
            quick = _ordinary_log_verdict(step, rule, rounding, digits) if use_filter else None
            if quick is not None:
                return quick
            return _verdict(step, rule, evidence.logged_values(step), rounding)

    if use_filter and digits <= _FILTER_DIGITS:
        quick = filtered_verdict(step)
        if quick is not None and _has_digits(quick, digits):
            return quick

    for bits, backend in evidence.schedule(max_bits):
        with working_precision(bits):
            true = evidence.true_values(step, backend)
            verdict = _verdict(step, rule, true, rounding)
        # Before an exact pass, even a missing derivative may be only a ball that is too wide.
        doubts = {f.detail for f in verdict.findings if f.status == "undecided"}
        if isinstance(backend, ExactBackend):
            doubts &= {TOO_CLOSE}
        refined = _has_digits(verdict, digits) and not (digits and any(map(is_unknown, true[1:5])))
        if not doubts and (refined or bits >= _REFINING_BITS):
            break
    return verdict


def filtered_verdict(step: Step) -> Verdict | None:
    """The verdict, if float64 intervals settle every test."""
    enclosures = evidence.filtered_readings(step)
    if enclosures is None:
        return None
    # In float64 the filter's run is the very run that bounds rounding.
    rounding = Rounding(step, enclosures if step.dtype == "float64" else None)
    with working_precision(FIRST_BITS):
        true = evidence.filtered_values(step, enclosures)
        verdict = _verdict(step, exact_rule(step.rule, step.dtype), true, rounding)
    statuses = {finding.status for finding in verdict.findings}
    if statuses <= {"valid"} and not step.logged:
        return verdict
    is_bounded = all(rounding.is_bounded(name) for name in enclosures)
    return verdict if is_bounded and "undecided" not in statuses else None


def _ordinary_log_verdict(
    step: Step, rule: Rule, rounding: Rounding, digits: int
) -> Verdict | None:
    """Balls settle nearly every line of a log, in a fraction of the time that rationals take."""
    true = evidence.ordinary_logged_values(step)
    if true is None:
        return None
    findings = rule_findings(rule, true, rounding)
    for _, status, margin, _, _ in findings:
        if status == "undecided" or margin is None or not margin.has_digits(digits):
            return None
    logged = step.logged
    slope1 = Enclosure(logged["slope1"]) if "slope1" in logged else None
    f0, slope0, f1 = Enclosure(logged["f0"]), Enclosure(logged["slope0"]), Enclosure(logged["f1"])
    return _summary(step, findings, f0, slope0, f1, slope1)


def _verdict(step: Step, rule: Rule, true: Trial, rounding: Rounding) -> Verdict:
    return _summary(step, judge(step, rule, true, rounding), *map(enclosure, true[1:5]))


def _summary(step: Step, findings: list[Finding], *values: Enclosure | None) -> Verdict:
    status: Status = "valid"
    reasons: tuple[str, ...] = ()
    if doubted := [finding for finding in findings if finding.status != "valid"]:
        status = worst([finding.status for finding in doubted])
        failed = [finding.reason for finding in doubted if finding.status != "undecided"]
        reasons = tuple([reason for reason in REASONS if reason in failed])
    return Verdict(
        status,
        reasons,
        step.rule,
        step.dtype,
        "logged-values" if step.function is None else "function",
        tuple(findings),
        *values,
    )


def _has_digits(verdict: Verdict, digits: int) -> bool:
    values = (verdict.f0, verdict.slope0, verdict.f1, verdict.slope1, *verdict.margins.values())
    return not digits or all(value.has_digits(digits) for value in values if value is not None)
