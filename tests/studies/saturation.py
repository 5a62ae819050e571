"""Which ways to write a classifier's gradient does truestep accuse, once p is nearly 1?

python -m tests.studies.saturation [FIRST_SEED END_SEED]

Each seed gives separable data, and a SciPy run on it. At its late steps, every gradient below is
checked against two of the losses, which are all one function.
"""

import sys
from collections import Counter
from itertools import pairwise, product

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit, log_softmax, logsumexp, softmax

import truestep
from tests.studies.rounding import ANY_DECREASE, SLOPE_ERROR

ACCURATE = 1e-4
"""A slope this close is never called wrong, so a fault is planted in it instead."""

APART = "Xᵀp − Xᵀy"


def logistic(a, draw):
    y = (a @ draw.normal(size=a.shape[1]) > 0).astype(a.dtype)
    s, n = 2 * y - 1, len(y)
    losses = [
        lambda z: np.logaddexp(0, -s * z),
        lambda z: np.log1p(np.exp(-s * z)),
        lambda z: -np.log(1 / (1 + np.exp(-s * z))),
        lambda z: -np.log(expit(s * z)),
        lambda z: -y * log_expit(z) - (1 - y) * log_expit(-z),
        lambda z: np.logaddexp(0, z) - y * z,
        lambda z: np.maximum(z, 0) - y * z + np.log1p(np.exp(-np.abs(z))),
    ]
    gradients = {
        "stable": lambda z: a.T @ (-s * expit(-s * z)) / n,
        "expit": lambda z: a.T @ (expit(z) - y) / n,
        "signs": lambda z: a.T @ ((expit(s * z) - 1) * s) / n,
        "weighted": lambda z: a.T @ (expit(z) / n - y / n),
        "ratio": lambda z: a.T @ (np.exp(z) / (1 + np.exp(z)) - y) / n,
        "one minus": lambda z: a.T @ (1 - 1 / (1 + np.exp(z)) - y) / n,
        "tanh": lambda z: a.T @ ((1 + np.tanh(z / 2)) / 2 - y) / n,
        "logaddexp": lambda z: a.T @ (np.exp(z - np.logaddexp(0, z)) - y) / n,
        APART: lambda z: (a.T @ expit(z) - a.T @ y) / n,
    }
    return losses, gradients, np.full(a.shape[1], 0.1)


def multinomial(a, draw):
    shape = a.shape[1], draw.choice([3, 6])
    y, n = np.eye(shape[1], dtype=a.dtype)[np.argmax(a @ draw.normal(size=shape), 1)], len(a)

    def shifted(z):
        z = z - np.max(z, axis=1, keepdims=True)
        return np.log(np.sum(np.exp(z), axis=1)) - np.sum(y * z, axis=1)

    def stable(z):
        others = softmax(z, 1) * (1 - y)
        return a.T @ (others - y * others.sum(1, keepdims=True)) / n

    losses = [
        shifted,
        lambda z: logsumexp(z, 1) - np.sum(y * z, axis=1),
        lambda z: logsumexp(z - np.sum(y * z, axis=1, keepdims=True), 1),
        lambda z: -np.sum(y * log_softmax(z, 1), axis=1),
        lambda z: -np.log(np.sum(y * softmax(z, 1), axis=1)),
    ]
    gradients = {
        "stable": stable,
        "softmax": lambda z: a.T @ (softmax(z, 1) - y) / n,
        "weighted": lambda z: a.T @ (softmax(z, 1) / n - y / n),
        "unshifted": lambda z: a.T @ (np.exp(z) / np.exp(z).sum(1, keepdims=True) - y) / n,
        "log_softmax": lambda z: a.T @ (np.exp(log_softmax(z, 1)) - y) / n,
        "logsumexp": lambda z: a.T @ (np.exp(z - logsumexp(z, 1, keepdims=True)) - y) / n,
        APART: lambda z: (a.T @ softmax(z, 1) - a.T @ y) / n,
    }
    return losses, gradients, 0.1 * draw.normal(size=shape)


def late_steps(value_and_gradient, start, draw):
    points = [start.ravel()]
    minimize(
        value_and_gradient,
        points[0],
        jac=True,
        method=draw.choice(["BFGS", "L-BFGS-B"]),
        tol=0,
        options={"maxiter": 150},
        callback=lambda x: points.append(x.copy()),
    )
    steps = [(x, end - x) for x, end in pairwise(points) if (x != end).any()]
    return [
        steps[i] for i in sorted({len(steps) - 1, *draw.integers(len(steps) // 2, len(steps), 3)})
    ]


@np.errstate(all="ignore")
def outcomes(model, dtype, seed):
    """Counts of (the gradient, or "planted"; whether the slope was called wrong)."""
    draw, found = np.random.default_rng(seed), Counter()
    table = draw.normal(size=(draw.choice([6, 30, 100, 700]), draw.choice([2, 4, 9])))
    a = (np.round(table) + 0.5 if seed % 4 == 3 else table).astype(dtype)  # with equal rows
    losses, gradients, start = model(a, draw)

    def scores(w):
        return a @ w.reshape(start.shape)

    def value_and_gradient(w):
        z = scores(w.astype(dtype))
        return np.mean(losses[0](z)), list(gradients.values())[1](z).ravel()

    def is_called_wrong(x, d, slope):
        loss = losses[draw.integers(len(losses))]
        line = lambda w: np.mean(loss(scores(w))), x, d, 1e-3, ANY_DECREASE
        return "wrong-slope" in truestep.check(*line, slope0=slope).reasons

    for step in late_steps(value_and_gradient, start, draw):
        x, d = (part.astype(dtype) for part in step)
        wide = x.astype(np.longdouble)
        true = gradients["stable"](scores(wide)).ravel() @ d
        for (name, gradient), _ in product(gradients.items(), range(2)):
            slope = gradient(scores(x)).ravel() @ d
            if not (np.isfinite(slope) and abs(true) > 1e-35):
                continue
            if abs(slope / true - 1) > ACCURATE:
                found[name, is_called_wrong(x, d, slope)] += 1
            else:
                found["planted", is_called_wrong(x, d, slope * (1 + SLOPE_ERROR[dtype]))] += 1
    return found


def main(first=200, end=216):
    for model in (logistic, multinomial):
        runs = product(SLOPE_ERROR, range(first, end))
        found = sum((outcomes(model, *run) for run in runs), Counter())
        for name in sorted({name for name, _ in found}):
            wrong, total = found[name, True], found[name, True] + found[name, False]
            print(f"{model.__name__}, {name}: {wrong} of {total} called wrong", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
