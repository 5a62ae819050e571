import json

from truestep.problems import PROBLEMS


def test_the_list_names_every_problem(truestep_command):
    lines = truestep_command("problems").stdout.splitlines()
    assert [line.split()[0] for line in lines[1:]] == list(PROBLEMS)


def test_a_name_shows_the_definition_and_the_start(truestep_command):
    shown = truestep_command("problems", "p21").stdout
    assert "100(b − a²)²" in shown
    assert "-6/5, 1, -6/5" in shown
    assert "193.6" in shown


def test_every_problem_can_be_shown(truestep_command):
    assert truestep_command("problems", *PROBLEMS).stdout.count("f there") == len(PROBLEMS)


def test_json(truestep_command):
    fields = json.loads(truestep_command("problems", "WOODS", "--json").stdout)
    assert [fields[name] for name in ("n", "min_n", "n_step", "tables")] == [10_000, 4, 4, [3]]


def test_an_unknown_name_is_bad_input(truestep_command):
    done = truestep_command("problems", "P99")
    assert (done.returncode, done.stdout) == (2, "")
    assert "unknown problem 'P99'" in done.stderr
