"""Reports in which the function is sound, and the search, a limit or the arithmetic is not."""

import numpy as np
from scipy.optimize import minimize, rosen, rosen_der, rosen_hess
from scipy.special import expit

import truestep
from tests.diagnosis.loops import backtrack
from tests.diagnosis.reports import reported
from tests.diagnosis.reports.about_functions import both


@reported("https://github.com/scipy/scipy/issues/11718", "gave-up")
def five_trials_are_too_few():
    def f(x):
        return x + np.exp(-10 * x)

    result, diagnose = both(f, 10, method="L-BFGS-B", options={"maxls": 5})
    assert not result.success and minimize(f, 10, method="BFGS").fun < result.fun - 1
    return diagnose


@reported("https://github.com/scipy/scipy/issues/7519", "gave-up")
def gaussian_of_tiny_height():
    w = np.linspace(1, 2, 100)

    def gaussian(p):
        return p[0] * np.exp(-0.5 * (w - p[1]) ** 2 / p[2] ** 2)

    def f(p):
        return np.sum((gaussian(p) - gaussian([1.2e-8, 1.4, 0.11])) ** 2)

    result, diagnose = both(f, [1.5e-8, 1.6, 0.2], method="SLSQP")
    assert result.success and f(result.x * [0.5, 1, 1]) < result.fun / 2
    return diagnose


@reported("https://github.com/scipy/scipy/issues/8065", "gave-up")
def success_beside_a_maximum():
    result, diagnose = both(np.sin, 20.421, method="SLSQP")
    assert result.success and result.fun > 0.99
    return diagnose


@reported("https://github.com/tBuLi/symfit/issues/217", "gave-up")
def guess_that_seems_close_enough():
    t = np.linspace(0, 0.1, 20)
    result, diagnose = both(
        lambda k: np.sum((k[0] * t - 0.01269 * t) ** 2), [0.01], method="SLSQP", tol=1e-6
    )
    assert result.success and abs(result.x[0] - 0.01) < 1e-3
    return diagnose


@reported("https://github.com/scipy/scipy/issues/12361", "gave-up")
def constrained_start_beside_a_pole():
    def f(x):
        return (
            1.2136516906077681**2
            + np.sum((x[:2] - 2) ** 2)
            + (1.228916217819073 + np.tan(x[2])) ** 2
        )

    limit = {"type": "ineq", "fun": lambda x: x[:2] - x[1::-1] ** 3}
    start = np.array([-1.8197992672355463, -1.7274253188436908, 1.5608265570618167])
    bounds = [(-5, 10), (-5, 10), (-np.pi / 2, np.pi / 2)]
    result, diagnose = both(f, start, method="SLSQP", bounds=bounds, constraints=limit)
    better = result.x - [0, 0, 0.1]
    assert result.success and f(better) < result.fun / 2 and (limit["fun"](better) >= 0).all()
    return diagnose


@reported("https://github.com/scipy/scipy/pull/6240", "budget")
def far_start_and_few_evaluations():
    start = np.full(7, 1000.0)
    result, diagnose = both(rosen, start, jac=rosen_der, method="L-BFGS-B", options={"maxfun": 115})
    assert result.status == 1 and minimize(rosen, start, jac=rosen_der, method="L-BFGS-B").success
    return diagnose


@reported("https://github.com/JuliaNLSolvers/Optim.jl/issues/261", "none")
def start_at_the_minimiser():
    result, diagnose = both(lambda x: x[0] ** 2, [0.0], jac=lambda x: 2 * x, method="L-BFGS-B")
    assert result.success and result.fun == 0
    return diagnose


def _watched(loop, f, g):
    def diagnose():
        run = truestep.watch(f, g)
        loop(run.fun, run.jac)
        return run.diagnose()

    return diagnose


@reported("https://github.com/JuliaNLSolvers/Optim.jl/issues/143", "not-descent")
def update_without_a_curvature_test():
    def loop(f, g, x=np.array([-1.2, 1.0])):  # noqa: B008
        pairs = []
        for _ in range(200):
            d, weights = -(gradient := g(x)), []
            for s, y in reversed(pairs[-5:]):
                weights.append(s @ d / (s @ y))
                d = d - weights[-1] * y
            d = d * (pairs[-1][0] @ pairs[-1][1] / (pairs[-1][1] @ pairs[-1][1]) if pairs else 1)
            for (s, y), weight in zip(pairs[-5:], reversed(weights), strict=True):
                d = d + (weight - y @ d / (s @ y)) * s
            if (moved := backtrack(f, x, d, gradient @ d, 30)) is None:
                break
            pairs.append((moved - x, g(moved) - gradient))
            x = moved
        return gradient @ d

    assert loop(rosen, rosen_der) > 1e-3
    return _watched(loop, rosen, rosen_der)


@reported("https://github.com/JuliaNLSolvers/Optim.jl/issues/81", "not-descent")
def newton_with_a_wrong_hessian():
    def loop(f, g, x=np.array([-1.2, 1.0])):  # noqa: B008
        for _ in range(50):
            d = np.linalg.solve(rosen_hess(x) * [[1, 2], [2, 1]], -g(x))
            if (moved := backtrack(f, x, d, g(x) @ d, 30)) is None:
                break
            x = moved
        return rosen_der(x) @ d

    assert loop(rosen, rosen_der) > 1e-3
    return _watched(loop, rosen, rosen_der)


@reported("https://github.com/chokkan/liblbfgs/issues/12", "lost-in-rounding")
def float32_sum_near_convergence():
    random = np.random.default_rng(0)
    a = random.normal(size=(3000, 10)).astype(np.float32)
    y = np.sign(a.sum(1) + 3 * random.normal(size=3000)).astype(np.float32)

    def f(w):
        margins = y * (a @ w)
        return np.sum(np.logaddexp(0, -margins)), -(y * expit(-margins)) @ a

    result, diagnose = both(f, np.zeros(10, np.float32), jac=True)
    best = minimize(f, np.zeros(10), jac=True)
    assert not result.success and f(result.x.astype(float))[0] - best.fun < 4 * np.spacing(
        np.float32(best.fun)
    )
    return diagnose


@reported(
    "https://github.com/bayesian-optimization/BayesianOptimization/issues/74", "lost-in-rounding"
)
def gaussian_process_with_a_nearly_singular_kernel():
    t = np.random.default_rng(0).uniform(0, 5, 25)
    y, squares = np.sin(t), (t[:, None] - t) ** 2

    def f(p):
        kernel = np.exp(-squares / (2 * np.exp(2 * p[0])))
        inverse = np.linalg.inv(kernel + 1e-10 * np.eye(25))
        weights, change = inverse @ y, kernel * squares / np.exp(2 * p[0])
        value = y @ weights / 2 + np.linalg.slogdet(kernel + 1e-10 * np.eye(25))[1] / 2
        return value, np.array([np.sum((inverse - np.outer(weights, weights)) * change) / 2])

    # Which starts stall depends on how the machine's BLAS rounds.
    runs = (both(f, [k / 20], jac=True) for k in range(20))
    result, diagnose = next(run for run in runs if not run[0].success)
    scatter = np.ptp([f(result.x + 1e-12 * k)[0] for k in range(20)])
    lowest = min(f(result.x + h)[0] for h in np.linspace(-0.1, 0.1, 201))
    assert result.fun - lowest < 2 * scatter
    return diagnose


@reported("https://github.com/tensorflow/probability/issues/341", "lost-in-rounding")
def tolerance_too_tight_to_meet():
    start = np.array([-1.2, 1.0, 0.5])

    def f(x):
        return rosen(x) + 1 + np.sum(x) / 10

    result, diagnose = both(f, start, jac=lambda x: rosen_der(x) + 0.1, tol=1e-16)
    left = result.jac @ np.linalg.solve(rosen_hess(result.x), result.jac) / 2
    assert not result.success and left < 4 * np.spacing(result.fun)
    return diagnose
