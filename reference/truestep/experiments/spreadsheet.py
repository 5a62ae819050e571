"""A study as CSV: one line for each row of a table and each variant."""

import csv
import io

from truestep.experiments.failures import Diagnosis
from truestep.experiments.printed import Row
from truestep.experiments.study import Study
from truestep.experiments.variants import Start, Variant

VERSION = 1
"""Columns may be added without changing this; none is renamed or given a new meaning."""

_COLUMNS = (
    *("table", "problem", "n", "algorithm", "first_step", "direction", "sigma", "digits"),
    "max_evaluations",
    *("status", "iterations", "f_evals", "g_evals", "f", "gradient_norm", "seconds"),
    *("printed_iterations", "printed_f_evals", "printed_reading"),
    *("cause", "noise", "rerun", "rerun_status", "rerun_iterations", "rerun_f_evals"),
    "version",
)


def csv_text(study: Study) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    for row, variant in study.cells():
        result, settings = study.result(row, variant), study.settings
        writer.writerow(
            {
                "table": row.table,
                "problem": row.problem,
                "n": row.n,
                "algorithm": variant.algorithm,
                "first_step": "1" if variant.start is Start.ONE else f"s_k({variant.start})",
                "direction": type(settings.direction).__name__,
                "sigma": float(settings.sigma),
                "digits": settings.digits,
                "max_evaluations": settings.max_evaluations,
                "status": result.status,
                "iterations": result.iterations,
                "f_evals": result.f_evals,
                "g_evals": result.g_evals,
                "f": result.f,
                "gradient_norm": result.gradient_norm,
                "seconds": f"{result.seconds:.3f}",
                **_printed(row, variant),
                **_diagnosed(study.diagnoses.get(study.case(row, variant))),
                "version": VERSION,
            }
        )
    return text.getvalue()


def _printed(row: Row, variant: Variant) -> dict[str, object]:
    if variant != Variant.from_paper(variant.algorithm, row.estimate):
        return {}
    iterations, evaluations = row.printed[variant.algorithm]
    return {
        "printed_iterations": iterations,
        "printed_f_evals": evaluations,
        "printed_reading": "uncertain" if row.is_uncertain else "clear",
    }


def _diagnosed(diagnosis: Diagnosis | None) -> dict[str, object]:
    if diagnosis is None:
        return {}
    cells: dict[str, object] = {"cause": diagnosis.cause, "noise": diagnosis.noise, "rerun": "none"}
    if (rerun := diagnosis.rerun) is not None:
        cells |= {
            "rerun": "resumed" if diagnosis.is_resumed else "full",
            "rerun_status": rerun.status,
            "rerun_iterations": rerun.iterations,
            "rerun_f_evals": rerun.f_evals,
        }
    return cells
