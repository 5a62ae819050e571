"""Does observed rounding accuse an honest step, or excuse a planted fault?

python -m tests.studies.rounding [MODEL ...]

The true rounding error is measured apart from truestep, by running each model in a wider dtype.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise, product
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy import optimize

import truestep
from tests.studies.rounding_models import MODELS

RULES = {"BFGS": (1e-4, 0.9), "CG": (1e-4, 0.4), "L-BFGS-B": (1e-3, 0.9)}
WIDER = {"float64": np.longdouble, "float32": np.float64}
SLOPE_ERROR = {"float64": 0.01, "float32": 0.05}
CLEAR = 100
"""A planted fault counts where it exceeds this many times the true rounding error."""

ANY_DECREASE = truestep.Armijo(1e-30)


class Step(NamedTuple):
    x: np.ndarray
    d: np.ndarray
    size: float
    end: np.ndarray  # the point at which the optimiser called f


class Model:
    def __init__(self, name, dtype):
        self.name, self.dtype, self.wide = name, dtype, WIDER[dtype]
        self.f, self.gradient, self.x0, *_ = MODELS[name](lambda a: np.asarray(a).astype(dtype))
        self.wide_f, gradient, _, *stable = MODELS[name](
            lambda a: np.asarray(a).astype(dtype).astype(self.wide)
        )
        self.wide_gradient = (gradient, *stable)[-1]

    def at(self, x):
        x = x.astype(self.dtype)
        return self.f(x), self.gradient(x)

    def check(self, step, rule, **logged):
        return truestep.check(self.f, *step[:3], rule, dtype=self.dtype, **logged)

    def errors(self, point, d):
        """The largest true error in f and in the slope, at a point and four that are an ulp off.

        The second pair counts the move by an ulp as an error too.
        """
        point, draw = point.astype(self.dtype), np.random.default_rng(9)
        computed, true = [], []
        for reach in (0, 1, 1, 1, 1):
            near = point + reach * np.spacing(point) * draw.choice([-1, 1], point.size)
            near = near.astype(self.dtype)
            (value, gradient), wide = self.at(near), near.astype(self.wide)
            computed.append((value, gradient @ d))
            true.append((self.wide_f(wide), self.wide_gradient(wide) @ d))
        least = np.finfo(self.dtype).smallest_normal
        moved = np.abs(np.subtract(computed, true[0])).max(axis=0, initial=least)
        return (
            np.abs(np.subtract(computed, true)).max(axis=0, initial=least),
            np.maximum(moved, np.spacing(np.abs(true[0]).astype(self.dtype)) / 2),
        )


def steps_of(model, method, iterations):
    """A real run with no tolerance, so that it goes on until rounding stops it."""
    steps, points = [], [model.x0]
    search = optimize._optimize._line_search_wolfe12

    def watched(f, gradient, x, d, *rest, **options):
        found = search(f, gradient, x, d, *rest, **options)
        steps.append(Step(x.copy(), d.copy(), float(found[0]), x + found[0] * d))
        return found

    options = {"gtol": 0, "maxiter": iterations} | ({"ftol": 0} if method == "L-BFGS-B" else {})
    with patch.object(optimize._optimize, "_line_search_wolfe12", watched):
        optimize.minimize(
            model.at,
            model.x0.astype(model.dtype),
            jac=True,
            method=method,
            options=options,
            callback=lambda x: points.append(x.copy()),
        )
    return steps or [Step(a, b - a, 1.0, b) for a, b in pairwise(points) if (a != b).any()]


def judge_honest(model, step, constants):
    (f0, g0), (f1, g1), (c1, c2) = model.at(step.x), model.at(step.end), constants
    logged = {"f0": f0, "slope0": g0 @ step.d, "f1": f1, "slope1": g1 @ step.d}
    slope0, slope1 = logged["slope0"], logged["slope1"]
    # SciPy takes some steps that break its rule even on its own numbers.
    if slope0 < 0 and f1 <= f0 + c1 * step.size * slope0 and abs(slope1) <= c2 * abs(slope0):
        yield "honest", model.check(step, truestep.StrongWolfe(c1, c2), **logged).status


def judge_slopes(model, step):
    x, d = (part.astype(model.dtype) for part in step[:2])
    planted = model.gradient(x) @ d * (1 + SLOPE_ERROR[model.dtype])
    true = model.wide_gradient(x.astype(model.wide)) @ d
    fault, (error, moved) = SLOPE_ERROR[model.dtype] * abs(true), model.errors(x, d)
    if fault > CLEAR * error[1]:
        verdict = model.check(step, ANY_DECREASE, slope0=planted)
        is_noted = "inexact-slope" in verdict.notes
        is_wrong = verdict.status == "invalid" and "wrong-slope" in verdict.reasons
        found = "invalid" if is_wrong else "noted" if is_noted else "passed"
        yield "slope", described(found, fault > CLEAR * moved[1])


def judge_rise(model, step):
    """Overshoot until f rises by just over `CLEAR` times its error: the hardest that counts."""
    x, d = (part.astype(model.dtype) for part in step[:2])
    start, size = x.astype(model.wide), np.dtype(model.dtype).type

    def value(at):
        return model.wide_f(start + model.wide(size(at)) * d)

    def first_beyond(level):
        low = high = step.size
        for _ in range(60):
            if not value(high) <= level:
                break
            low, high = high, 2 * high
        for _ in range(20 if "million" in model.name else 50):
            middle = (low + high) / 2
            low, high = (middle, high) if value(middle) <= level else (low, middle)
        return float(size(high))

    def error(at):
        point = x + size(at) * d
        return max(start_error, model.errors(point, d)[0][0], abs(model.f(point) - value(at)))

    f0, start_error = value(0), model.errors(x, d)[0][0]
    if model.wide_gradient(start) @ d < 0:
        at = first_beyond(f0 + 1.5 * CLEAR * error(first_beyond(f0)))
        if CLEAR * error(at) < value(at) - f0 < np.inf:
            moved = max(model.errors(point, d)[1][0] for point in (x, x + size(at) * d))
            found = model.check(step._replace(size=at), ANY_DECREASE).status
            yield "rise", described(found, value(at) - f0 > CLEAR * moved)


def described(outcome, is_clear_of_ulps):
    return outcome if outcome == "invalid" or is_clear_of_ulps else f"{outcome} (within ulps)"


@np.errstate(all="ignore")
def outcomes(name, dtype, methods=tuple(RULES), count=16):
    """For `count` steps of each run: half spread over it, and half at its very end."""
    model, found = Model(name, dtype), Counter()
    for method in methods:
        # Near the minimum a million terms need Arb, which takes minutes.
        steps = steps_of(model, method, 2 if "million" in name else 150)
        spread = np.linspace(0, len(steps), count // 2, endpoint=False, dtype=int)
        for index in sorted({*spread, *range(len(steps))[-(count // 2) :]} if steps else ()):
            step = steps[index]
            found.update(judge_honest(model, step, RULES[method]))
            found.update(judge_slopes(model, step))
            found.update(judge_rise(model, step))
    return found


def summary(found):
    return "; ".join(
        f"{kind} "
        + ", ".join(f"{n} {status}" for (k, status), n in sorted(found.items()) if k == kind)
        for kind in ("honest", "slope", "rise")
    )


def main(names):
    totals = {dtype: Counter() for dtype in WIDER}
    with ProcessPoolExecutor() as pool:
        runs = {run: pool.submit(outcomes, *run) for run in product(names or MODELS, WIDER)}
        for (name, dtype), run in runs.items():
            totals[dtype] += run.result()
            print(f"{name}, {dtype}: {summary(run.result())}", flush=True)
    for dtype, found in totals.items():
        print(f"all, {dtype}: {summary(found)}")


if __name__ == "__main__":
    main(sys.argv[1:])
