import csv
import io
import sys

import pytest

from truestep.cli.app import main

QUICK = ("--table", "1", "--problem", "P25,P30", "--algorithm", "OW,NW")


@pytest.fixture
def tables(monkeypatch, capsys, tmp_path):
    """Runs `truestep tables` in this process: exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["truestep", "tables", "--jobs", "1", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def lines_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_text_and_the_csv_agree_and_show_the_print(tables, tmp_path):
    code, text, _ = tables(*QUICK, "--csv", "runs.csv")
    lines = lines_of((tmp_path / "runs.csv").read_text())
    assert (code, len(lines)) == (0, 4)
    for line in lines:
        assert f"{line['iterations']}/{line['f_evals']}" in text
        assert f"{line['printed_iterations']}/{line['printed_f_evals']}" in text
    assert [line["printed_f_evals"] for line in lines] == ["67", "18", "23", "18"]


def test_high_precision_crosses_processes_and_jobs_change_nothing(tables, truestep_command):
    arguments = ("--table", "2", "--problem", "P25", "--algorithm", "NG,NW", "--digits", "40")
    alone = lines_of(tables(*arguments, "--csv", "-")[1])
    shared = lines_of(truestep_command("tables", *arguments, "--csv", "-", "--jobs", 2).stdout)
    assert [line | {"seconds": 0} for line in alone] == [line | {"seconds": 0} for line in shared]
    assert [len(line["f"]) > 40 for line in shared] == [True, True]


def test_only_the_papers_own_variants_have_printed_counts(tables):
    lines = lines_of(tables(*QUICK, "--crossed", "--csv", "-")[1])[:4]
    assert [(line["algorithm"], line["first_step"], line["printed_f_evals"]) for line in lines] == [
        ("OW", "1", "67"),
        ("NW", "1", ""),
        ("OW", "s_k(43)", ""),
        ("NW", "s_k(43)", "18"),
    ]


def test_failures(tables, tmp_path):
    arguments = ("--table", "1", "--problem", "P16,P30", "--algorithm", "NA", "--csv", "runs.csv")
    assert "Failures: 1 of 2 runs (1 rounding)" in tables(*arguments, "--failures")[1]
    failed, solved = lines_of((tmp_path / "runs.csv").read_text())
    assert (failed["cause"], failed["rerun_status"], solved["cause"]) == (
        "rounding",
        "converged",
        "",
    )


def test_another_sigma_is_run_and_named(tables):
    usual, other = (
        lines_of(tables(*QUICK, "--sigma", s, "--csv", "-")[1]) for s in (".38", "1/100")
    )
    assert [line["f_evals"] for line in usual] != [line["f_evals"] for line in other]
    assert "σ = 0.01 where the paper has 0.38" in tables(*QUICK, "--sigma", "1/100")[1]


def test_another_direction_is_run_and_named(tables):
    text = tables("--table", "1", "--problem", "P13", "--algorithm", "OW", "--direction", "bfgs")[1]
    assert "BFGS where the paper has d = −g" in text
    assert "out of evaluations" not in text


@pytest.mark.parametrize(
    ("name", "arguments", "signature"),
    [
        ("a.PNG", QUICK, b"\x89PNG"),
        ("a.svg", (*QUICK, "--crossed", "--max-evaluations", "5"), b"<?xml"),
        ("a.pdf", ("--problem", "MOREBV"), b"%PDF"),
    ],
)
def test_plot(tables, tmp_path, name, arguments, signature):
    assert tables(*arguments, "--plot", name)[0] == 0
    assert (tmp_path / name).read_bytes().startswith(signature)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--table", "4"), "1, 2 and 3"),
        (("--table", "one"), "1, 2 and 3"),
        (("--problem", "P99"), "unknown problem"),
        (("--problem", "P5,WOODS", "--table", "1"), "no row of Table 1 has the problem WOODS"),
        (("--max-n", "1"), "no row with n ≤ 1"),
        (("--algorithm", "XY"), "unknown algorithm"),
        (("--sigma", "0.5"), "sigma must lie in"),
        (("--direction", "up"), "direction must be"),
        (("--failures", "--digits", "10"), "20 or more"),
        (("--csv", "missing/runs.csv"), "cannot write"),
        (("--csv", "kept.csv", "--plot", "missing/a.png"), "cannot write"),
        (("--csv", "kept.csv", "--plot", "a.doc"), ".png, .svg or .pdf"),
        (("--csv", "a.png", "--plot", "./a.png"), "same file"),
    ],
)
def test_bad_input_is_refused_before_any_run(tables, tmp_path, monkeypatch, arguments, words):
    monkeypatch.delattr("truestep.experiments.study.Study.run")
    (tmp_path / "kept.csv").write_text("mine")
    code, text, errors = tables(*arguments)
    assert (code, text) == (2, "")
    assert words in errors
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept.csv": "mine"}


def test_a_missing_matplotlib_is_named(tables, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    code, _, errors = tables(*QUICK, "--plot", "a.png")
    assert code == 2
    assert "pip install matplotlib" in errors
