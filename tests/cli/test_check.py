import json
from pathlib import Path

import mpmath
import pytest

STEPS = Path(__file__).parents[1] / "data" / "steps.jsonl"
RECORDS = {r["id"]: r for r in map(json.loads, STEPS.read_text().splitlines())}
KINK = {"f": "abs(x)", "x": 1, "d": -1, "step": 1, "rule": "wolfe", "c1": 0.1, "c2": 0.9}
TIE, PAST_TIE, SHORT = (RECORDS[k] for k in ("exact-tie", "one-ulp-past-tie", "goldstein-short"))


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def test_every_sample_record_gets_its_expected_verdict(truestep_command):
    done = truestep_command("check", STEPS, "--json")
    results = {r["id"]: r for r in map(json.loads, done.stdout.splitlines())}
    assert done.returncode == 1
    assert {k: (r["verdict"], r["reasons"]) for k, r in results.items()} == {
        k: (r["expect"], r["expect_reasons"]) for k, r in RECORDS.items()
    }
    first = results["scipy-1.17.1-accepts-nan"]
    with mpmath.workdps(40):
        assert abs(mpmath.mpf(first["f0"]) - (4 - mpmath.log(2))) < 1e-18
    assert first["f1"] is None and results["exact-tie"]["margins"] == {"decrease": "0"}


@pytest.mark.parametrize(
    ("records", "flags", "code"),
    [
        ([TIE, PAST_TIE], [], 0),
        ([TIE, PAST_TIE], ["--strict"], 1),
        ([TIE, KINK], [], 3),
        ([SHORT, KINK], [], 1),
        ([SHORT, {}], [], 2),
        ([TIE], ["--c1", "a lot"], 2),
    ],
)
def test_exit_code(truestep_command, records, flags, code):
    assert truestep_command("check", "-", *flags, stdin=lines(*records)).returncode == code


def test_a_bad_record_is_reported_and_the_rest_are_judged(truestep_command):
    records = [TIE | {"id": 7, "f": "x[3]"}, SHORT | {"id": "[red]\x1b[2J"}]
    done = truestep_command("check", "-", stdin=lines(*records))
    assert "standard input, line 1, 7: formula, column 1" in done.stderr
    assert r"line 2, '[red]\x1b[2J': invalid (too-short)" in done.stdout
    assert "2 records: 1 invalid, 1 unusable" in done.stdout
    done = truestep_command("check", "-", "--json", stdin=lines(*records))
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(r["id"], r["verdict"]) for r in results] == [(7, None), ("[red]\x1b[2J", "invalid")]


def test_a_built_in_problem_is_sized_by_x(truestep_command):
    record = {"problem": "p21", "x": [-1.2, 1] * 3, "d": [1, 0] * 3, "step": 0.1}
    done = truestep_command("check", "-", "--rule=armijo", "--c1=0.1", stdin=lines(record))
    assert done.returncode == 0


def test_a_missing_file(truestep_command):
    done = truestep_command("check", "absent.csv")
    assert (done.returncode, done.stderr) == (
        2,
        "truestep: absent.csv: No such file or directory\n",
    )
