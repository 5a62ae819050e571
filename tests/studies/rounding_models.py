"""Models with the gradients that people write, often by another formula than f's own.

Each takes `data`, which turns an array into the run's dtype, and returns f, its gradient and x0.
Where that gradient loses whole terms even in a wider dtype, one that does not comes last.
"""

import numpy as np
from scipy.optimize import rosen, rosen_der
from scipy.special import expit

MODELS = {}


def model(make):
    MODELS[make.__name__.replace("_", "-")] = make
    return make


def _normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def _classes(rows, columns, noise):
    table = _normal(rows, columns)
    return table, table @ _normal(columns, seed=1) + noise * _normal(rows, seed=2) > 0


def _logistic(data, noise, loss):
    a, y = map(data, _classes(80, 5, noise))
    return (
        lambda w: loss(a @ w, y),
        lambda w: a.T @ (expit(a @ w) - y),
        np.full(5, 0.1),
        lambda w: a.T @ ((1 - 2 * y) * expit((1 - 2 * y) * (a @ w))),
    )


@model
def logistic(data):
    return _logistic(data, 1, lambda z, y: np.sum(np.logaddexp(0, z) - y * z))


@model
def separable_logistic(data):
    return _logistic(data, 0, lambda z, y: np.sum(np.logaddexp(0, (1 - 2 * y) * z)))


@model
def separable_log_of_sigmoid(data):
    return _logistic(data, 0, lambda z, y: -np.sum(np.log(1 / (1 + np.exp((1 - 2 * y) * z)))))


@model
def sorted_classes_summed_in_order(data):
    table, labels = _classes(3000, 3, 1)
    a, y = data(table[np.argsort(labels)]), data(np.sort(labels))
    return (
        lambda w: np.mean(np.logaddexp(0, (1 - 2 * y) * (a @ w))),
        lambda w: np.mean((expit(a @ w) - y)[:, None] * a, axis=0),
        np.full(3, 0.1),
    )


@model
def separable_softmax(data):
    a = data(_normal(40, 3))
    y = data(np.eye(3)[np.argmax(_normal(40, 3), axis=1)])

    def shifted(w):
        z = a @ w.reshape(3, 3)
        return z - np.max(z, axis=1, keepdims=True)

    def f(w):
        z = shifted(w)
        return np.sum(np.log(np.sum(np.exp(z), axis=1))) - np.sum(y * z)

    def gradient(w):
        e = np.exp(shifted(w))
        return (a.T @ (e / e.sum(axis=1, keepdims=True) - y)).ravel()

    def stable_gradient(w):
        e = np.exp(shifted(w))
        others = (1 - y) * e / e.sum(axis=1, keepdims=True)
        return (a.T @ (others - y * others.sum(axis=1, keepdims=True))).ravel()

    return f, gradient, 0.1 * _normal(9, seed=3), stable_gradient


def _regression(data, rows, columns, shared=0.0):
    table = _normal(rows, columns) + shared * _normal(rows, 1, seed=4)
    return data(table), data(table @ _normal(columns, seed=1) + _normal(rows, seed=2))


@model
def least_squares(data):
    a, y = _regression(data, 150, 6)
    return lambda w: np.sum((a @ w - y) ** 2), lambda w: 2 * a.T @ (a @ w - y), np.ones(6)


@model
def collinear_normal_equations(data):
    a, y = _regression(data, 150, 4, shared=30)
    gram, moment = a.T @ a, a.T @ y
    return lambda w: np.sum((a @ w - y) ** 2), lambda w: 2 * (gram @ w - moment), np.ones(4)


@model
def ridge_with_float64_data(data):
    a, y = (part.astype(np.result_type(part, float)) for part in _regression(data, 100, 5))
    return (
        lambda w: np.mean((a @ w - y) ** 2) + 0.1 * (w @ w),
        lambda w: a.T @ (a @ w - y) / 50 + 0.2 * w,
        np.ones(5),
    )


@model
def huber_regression(data):
    a, y = _regression(data, 100, 4)

    def f(w):
        r = np.abs(a @ w - y)
        return np.sum(np.where(r < 1, r * r / 2, r - 0.5))

    return f, lambda w: a.T @ np.clip(a @ w - y, -1, 1), np.ones(4)


@model
def poisson_regression(data):
    a = data(0.5 * _normal(100, 4))
    y = data(np.random.default_rng(1).poisson(np.exp(0.5 * _normal(100, 4) @ [1, -1, 0.5, 2])))
    moment = a.T @ y
    return (
        lambda w: np.sum(np.exp(a @ w) - y * (a @ w)),
        lambda w: a.T @ np.exp(a @ w) - moment,
        np.full(4, 0.1),
    )


@model
def million_term_mean(data):
    a, y = _regression(data, 10**6, 2)
    return lambda w: np.mean((a @ w - y) ** 2), lambda w: (a @ w - y) @ a * 2e-6, np.ones(2)


@model
def million_term_cauchy(data):
    y = data(3 + _normal(10**6))
    return (
        lambda m: np.sum(np.log1p((y - m[0]) ** 2)),
        lambda m: np.sum(2 * (m[0] - y) / (1 + (y - m[0]) ** 2), keepdims=True),
        np.ones(1),
    )


@model
def scipy_rosenbrock(data):
    return (
        lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2),
        rosen_der,
        -np.ones(6),
    )


@model
def expanded_rosenbrock(data):
    def gradient(p):
        x, y = p
        return np.array([400 * x**3 - 400 * x * y + 2 * x - 2, 200 * y - 200 * x * x])

    return rosen, gradient, np.array([-1.2, 1])


@model
def large_offset(data):
    return lambda x: 1e6 + np.sum(np.cosh(x - 2)), lambda x: np.sinh(x - 2), np.arange(4) / 3


@model
def gaussian_likelihood_by_moments(data):
    y = data(50 + 2 * _normal(200))
    first, second = np.sum(y), y @ y

    def gradient(p):
        weight, squares = np.exp(-2 * p[1]), second - 2 * p[0] * first + 200 * p[0] ** 2
        return np.array([(200 * p[0] - first) * weight, 200 - squares * weight])

    return (
        lambda p: 200 * p[1] + np.sum((y - p[0]) ** 2) * np.exp(-2 * p[1]) / 2,
        gradient,
        np.array([48.0, 1.5]),
    )


@model
def gaussian_mixture(data):
    y = data(np.concatenate([_normal(30) - 4, _normal(30, seed=1) + 4]))

    def gradient(m):
        e = np.exp(-((y[:, None] - m) ** 2) / 2)
        share = e / e.sum(axis=1, keepdims=True)
        return m * share.sum(axis=0) - y @ share

    def f(m):
        return -np.sum(np.log(np.sum(np.exp(-((y[:, None] - m) ** 2) / 2), axis=1)))

    return f, gradient, np.array([-1.0, 0.5])


@model
def two_exponentials(data):
    t = data(np.linspace(0, 4, 40))
    y = data(3 * np.exp(-np.linspace(0, 2, 40)) + np.exp(-np.linspace(0, 12, 40)))

    def gradient(p):
        e = np.exp(-np.outer(t, p[2:]))
        r = 2 * (e @ p[:2] - y)
        return np.concatenate([r @ e, -p[:2] * ((r * t) @ e)])

    def f(p):
        return np.sum((p[0] * np.exp(-p[2] * t) + p[1] * np.exp(-p[3] * t) - y) ** 2)

    return f, gradient, np.array([2.0, 2, 0.3, 2])


@model
def lennard_jones(data):
    i, j = np.triu_indices(5, 1)

    def f(x):
        p = x.reshape(5, 3)
        s = 1 / np.sum((p[i] - p[j]) ** 2, axis=1) ** 3
        return 4 * np.sum(s * s - s)

    def gradient(x):
        apart = x.reshape(5, 1, 3) - x.reshape(5, 3)
        r = np.sqrt(np.sum(apart**2, axis=2) + np.eye(5, dtype=x.dtype))
        return np.sum((24 * r**-8 - 48 * r**-14)[..., None] * apart, axis=1).ravel()

    return (
        f,
        gradient,
        (1.1 * np.vstack([np.eye(3), [[0, 0, 0], [1, 1, 1]]]) + _normal(5, 3) / 20).ravel(),
    )


@model
def matrix_factors(data):
    m = data(_normal(6, 2) @ _normal(2, 6, seed=1) + 0.1 * _normal(6, 6, seed=2))

    def gradient(x):
        u, v = x.reshape(2, 6, 2)
        return 2 * np.ravel([u @ (v.T @ v) - m @ v, v @ (u.T @ u) - m.T @ u])

    def f(x):
        return np.sum((x[:12].reshape(6, 2) @ x[12:].reshape(6, 2).T - m) ** 2)

    return f, gradient, _normal(24, seed=3)


def _network(data, layers, activation, derivative):
    a, y = data(_normal(30, 4)), data(np.sin(_normal(30, 4)[:, ::-1]))

    def states(w):
        found = [a]
        for weights in w.reshape(layers, 4, 4):
            found.append(activation(found[-1] @ weights))
        return found

    def gradient(w):
        found, parts = states(w), []
        back = (found[-1] - y) / 60
        for k in reversed(range(layers)):
            back = back * derivative(found[k + 1])
            parts.insert(0, found[k].T @ back)
            back = back @ w.reshape(layers, 4, 4)[k].T
        return np.ravel(parts)

    return lambda w: np.mean((states(w)[-1] - y) ** 2), gradient, 0.7 * _normal(16 * layers, seed=1)


@model
def four_layer_tanh(data):
    return _network(data, 4, np.tanh, lambda h: 1 - h * h)


@model
def three_layer_relu(data):
    return _network(data, 3, lambda z: np.maximum(z, 0), lambda h: h > 0)


@model
def two_layer_sigmoid(data):
    return _network(data, 2, lambda z: 1 / (1 + np.exp(-z)), lambda h: h * (1 - h))


@model
def leapfrog_200_steps(data):
    def f(x):
        q, p = 1.0, x[1]
        for _ in range(200):
            p = p - 0.1 * x[0] * q
            q = q + 0.1 * p
        return (q - 0.5) ** 2 + (p + 0.7) ** 2

    def gradient(x):
        q, p, dq, dp = 1.0, x[1], 0 * x, np.array([0, 1], x.dtype)
        for _ in range(200):
            dp = dp - 0.1 * (x[0] * dq + np.array([q, 0], x.dtype))
            p = p - 0.1 * x[0] * q
            q, dq = q + 0.1 * p, dq + 0.1 * dp
        return 2 * (q - 0.5) * dq + 2 * (p + 0.7) * dp

    return f, gradient, np.array([1.0, 0.1])


@model
def exponential_smoothing(data):
    y = data(np.cumsum(_normal(100)) + 2 * _normal(100, seed=1))

    def f(p):
        level, total = p[1], 0
        for value in y:
            total, level = total + (value - level) ** 2, level + p[0] * (value - level)
        return total

    def gradient(p):
        level, moves, total = p[1], np.array([0, 1], p.dtype), 0
        for value in y:
            total = total + 2 * (level - value) * moves
            moves = (1 - p[0]) * moves + np.array([value - level, 0], p.dtype)
            level = p[0] * value + (1 - p[0]) * level
        return total

    return f, gradient, np.array([0.6, 0.0])


@model
def recurrent_network(data):
    inputs, y = data(_normal(40, 2)), data(np.sin(np.arange(40) / 3))

    def states(w):
        found = [0 * w[15:]]
        for each in inputs:
            found.append(np.tanh(w[:9].reshape(3, 3) @ found[-1] + w[9:15].reshape(3, 2) @ each))
        return np.array(found)

    def gradient(w):
        h, back, sums = states(w), 0, []
        residuals = (h[1:] @ w[15:] - y) / 20
        for residual, state in zip(residuals[::-1], h[:0:-1], strict=True):
            sums.insert(0, (back + residual * w[15:]) * (1 - state**2))
            back = sums[0] @ w[:9].reshape(3, 3)
        sums = np.transpose(sums)
        return np.concatenate([sums @ h[:-1], sums @ inputs, residuals @ h[1:]], axis=None)

    return lambda w: np.mean((states(w)[1:] @ w[15:] - y) ** 2), gradient, 0.4 * _normal(18, seed=3)


@model
def pendulum_control(data):
    def swing(torques):
        angles, speed = [0 * torques[0]], 0
        for torque in torques:
            speed = speed + 0.1 * (torque - np.sin(angles[-1]))
            angles.append(angles[-1] + 0.1 * speed)
        return angles, speed

    def f(torques):
        angles, speed = swing(torques)
        return 1000 * ((angles[-1] - 3) ** 2 + speed**2) + 0.01 * torques @ torques

    def gradient(torques):
        angles, speed = swing(torques)
        by_angle, by_speed, found = 2000 * (angles[-1] - 3), 2000 * speed, 0.02 * torques
        for k in reversed(range(len(torques))):
            by_speed = by_speed + 0.1 * by_angle
            found[k] += 0.1 * by_speed
            by_angle = by_angle - 0.1 * by_speed * np.cos(angles[k])
        return found

    return f, gradient, np.full(40, 0.1)


@model
def normal_equations_of_20000_rows(data):
    table = np.c_[np.ones(20_000), 5 + _normal(20_000, 3)]
    a, y = data(table), data(table @ [2, 1, -1, 3] + _normal(20_000, seed=1))
    return lambda w: np.sum((a @ w - y) ** 2), lambda w: 2 * (a.T @ (a @ w) - a.T @ y), np.zeros(4)


@model
def geometric_median(data):
    points = data(10 + _normal(1000, 2))

    def distances(center):
        return np.sqrt(np.sum((points - center) ** 2, axis=1))

    def gradient(center):
        weights = 1 / distances(center)
        return center * weights.sum() - weights @ points

    return lambda center: np.sum(distances(center)), gradient, np.array([8.0, 11.0])


@model
def logistic_on_collinear_data(data):
    table = 3 + _normal(300, 1) + 0.02 * _normal(300, 4, seed=1)
    a, y = data(table), data(_normal(300, seed=2) + 30 * (table[:, 0] - table[:, 1]) > 0)
    return (
        lambda w: np.sum(np.logaddexp(0, (1 - 2 * y) * (a @ w))),
        lambda w: a.T @ (expit(a @ w) - y),
        np.zeros(4),
    )


_FROM_ZERO = np.linspace(0, 3, 25)


@model
def hill_curve_with_a_zero_dose(data):
    t, y = data(_FROM_ZERO), data(_FROM_ZERO**0.8 / (1 + _FROM_ZERO**0.8) + 0.02 * _normal(25))

    def f(p):
        u = (t / p[0]) ** p[1]
        return np.sum((u / (1 + u) - y) ** 2)

    def gradient(p):
        u = (t / p[0]) ** p[1]
        w = 2 * (u / (1 + u) - y) * u / (1 + u) ** 2
        return np.array([-p[1] / p[0] * w.sum(), w @ np.log(np.where(t > 0, t / p[0], 1))])

    return f, gradient, np.array([1.4, 1.2])


@model
def root_of_a_row_of_zeros(data):
    table = np.c_[_FROM_ZERO, _FROM_ZERO**2]
    a, y = data(table), data(np.sqrt(table @ [2, 1]) + 0.05 * _normal(25))

    def gradient(w):
        root = np.sqrt(a @ w)
        return a.T @ ((root - y) / np.where(root > 0, root, 1))

    return lambda w: np.sum((np.sqrt(a @ w) - y) ** 2), gradient, np.array([1.0, 2.0])


@model
def regression_with_missing_values(data):
    a, y = data(_normal(30, 3)), data(np.where(np.arange(30) % 7, _normal(30, seed=1), np.nan))
    return (
        lambda w: np.nansum((a @ w - y) ** 2),
        lambda w: 2 * a.T @ np.nan_to_num(a @ w - y),
        np.ones(3),
    )
