import json
from itertools import product
from pathlib import Path
from random import Random

import mpmath
import pytest

from truestep.method.rule_names import RULES

STEPS = Path(__file__).parents[1] / "data" / "steps.jsonl"
RECORDS = {r["id"]: r for r in map(json.loads, STEPS.read_text().splitlines())}
KINK = {"f": "abs(x)", "x": 1, "d": -1, "step": 1, "rule": "wolfe", "c1": 0.1, "c2": 0.9}
ODD = [0, 1, "1/3", "nan", "-inf", None, 1e-30]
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


@pytest.mark.parametrize("flags", [["--json"], []])
def test_a_long_log_gets_in_batches_what_it_gets_line_by_line(truestep_command, tmp_path, flags):
    random, records = Random(0), []
    for rule, dtype in product(RULES, ("float64", "float32")):
        for _ in range(150):
            scale, step = random.choice([1, 2**-60, 1e30, 0.1]), random.choice([1, 0.5, 0.3])
            ulp = 2.0 ** (-52 if dtype == "float64" else -23)
            nudge = 1 + random.choice([0, 1, -1, 4, 20, 40, 80, -20, -40, -80, 1e6, -1e6]) * ulp
            record = {"id": len(records), "rule": rule, "dtype": dtype, "c1": 0.25, "c2": 0.5}
            record |= {"step": step, "f0": scale, "slope0": -scale, "d_norm": 3}
            record["f1"] = scale * (1 - random.choice([-1, 0.25, 0.5, 0.75]) * step * nudge)
            record["slope1"] = scale * random.choice([-0.5, 0.5, 0, 2]) * nudge
            if random.random() < 0.1:
                record[random.choice(["step", "slope0", "f1", "slope1"])] = random.choice(ODD)
            records.append(record)
    (tmp_path / "log").write_text(lines(*records))
    batched = truestep_command("check", "log", *flags).stdout
    assert batched == truestep_command("check", "-", *flags, stdin=lines(*records)).stdout
    assert all(batched.count(status) > 50 for status in ("valid", "invalid", "rounding"))
