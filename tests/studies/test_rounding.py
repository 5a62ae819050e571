"""A seeded slice of the study of observed rounding."""

import numpy as np
import pytest

from tests.studies.rounding import outcomes

pytestmark = pytest.mark.skipif(
    np.finfo(np.longdouble).eps > 1e-18, reason="the true error is measured in a wider dtype"
)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize(
    "name",
    [
        "separable-softmax",
        "collinear-normal-equations",
        "gaussian-likelihood-by-moments",
        "hill-curve-with-a-zero-dose",
        "root-of-a-row-of-zeros",
    ],
)
def test_no_honest_step_is_invalid_and_no_clear_fault_passes(name, dtype):
    found = outcomes(name, dtype, ["BFGS"], count=4)
    assert found["honest", "valid"] and found["slope", "invalid"] and found["rise", "invalid"]
    for kind, outcome in found:
        if kind == "honest":
            assert outcome in ("valid", "rounding")
        else:
            assert outcome == "invalid" or outcome.endswith("(within ulps)")
