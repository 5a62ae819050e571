"""truestep solve --verify, --trace and --direction."""

import json

import pytest
from typer.testing import CliRunner

from truestep import InputError
from truestep.cli.app import build_app

BOWL = ("x[0]^2 + 3*x[1]^2", "--x0=1,1")


def solve(*arguments):
    runner, app = CliRunner(), build_app("solve")
    return runner.invoke(app, ["solve", *map(str, arguments)], catch_exceptions=False)


def test_a_family_from_the_shell(truestep_command):
    done = truestep_command("solve", "quadratic", "--verify", "--max-iterations", 3)
    assert done.returncode == 0
    assert "f is uniformly convex with m = 1, M = 4" in done.stdout
    assert "0.5 ≥ 0.0955" in done.stdout
    assert done.stdout.endswith("Theorem 4.1    holds for k < 3\n")


def test_declared_constants_as_json():
    flags = "--lower-bound=-1 --lipschitz 6 --convexity 2 --minimiser 0 --angle 0.5"
    done = solve(*BOWL, "--algorithm", "NA", "--verify", "--json", *flags.split())
    fields = json.loads(done.stdout)
    report = fields["verification"]
    assert (done.exit_code, report["version"], report["status"]) == (0, 1, "holds")
    standings = {each["label"]: each["status"] for each in report["hypotheses"]}
    assert [standings[label] for label in ("(H4)", "(4)", "(L_k)")] == [
        "assumed",
        "checked",
        "measured",
    ]
    rate = report["theorems"][-1]
    assert float(rate["printed"]["eta"]) == pytest.approx(0.19 * (0.87 * 0.62 / 6) ** 2)
    assert [len(claim["comparisons"]) for claim in rate["claims"]] == [fields["iterations"]] * 4


@pytest.mark.parametrize(
    ("arguments", "code", "text"),
    [
        ((*BOWL, "--lipschitz", 2), 1, "does not apply: (H3) is broken"),
        ((*BOWL, "--lipschitz", 6, "--algorithm", "NA", "--estimate-bounds", "2,9"), 1, "L_0 = 1"),
        (("QUADRATIC", "--lipschitz", 50), 0, "η₀ with L = M"),
        (("QUADRATIC", "--angle", 1), 1, "as any rounded one is"),
        (("QUADRATIC", "--direction", "L-BFGS"), 0, "Theorem 4.1    holds"),
        (("P5", "--lower-bound", 0, "--max-iterations", 4), 0, "assuming (H1), (H2)"),
        (
            ("abs(x[0])/9 + x[1]^2", "--x0=0,1", "--lower-bound", 0, "--max-iterations", 1),
            3,
            "undecided",
        ),
    ],
)
def test_exit_codes(arguments, code, text):
    done = solve(*arguments, "--verify")
    assert done.exit_code == code
    assert text in done.stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--verify", "needs a constant of f"),
        ("--lipschitz 6", "--lipschitz needs --verify"),
        ("--verify --lipschitz six", "--lipschitz: "),
        ("--verify --lipschitz nan", "must lie in"),
        ("--verify --convexity 2", "needs --lipschitz"),
        ("--verify --lipschitz 1 --convexity 2", "M of"),
        ("--verify --lipschitz 6 --minimiser 0", "needs --convexity"),
        ("--verify --lipschitz 6 --convexity 2 --minimiser 0,0,0", "has 3 entries"),
        ("--verify --lipschitz 6 --estimate-bounds 1", "two numbers"),
        ("--verify --lipschitz 6 --estimate-bounds 1,2", "only for NA"),
        ("--direction newton", "steepest, bfgs, lbfgs"),
    ],
)
def test_bad_flags(flags, message):
    with pytest.raises(InputError, match=message):
        solve(*BOWL, *flags.split())


@pytest.mark.parametrize("subject", [BOWL, ("p5", "--direction", "bfgs", "--digits", 20)])
def test_a_trace_is_one_that_compare_agrees_with(tmp_path, subject):
    path = tmp_path / "trace.jsonl"
    assert solve(*subject, "--trace", path).exit_code == 0
    done = CliRunner().invoke(build_app("compare"), ["compare", str(path)])
    assert (done.exit_code, done.stdout.split()[0]) == (0, "agrees")
