"""A seeded slice of the study of saturated classifiers."""

import pytest

from tests.studies.saturation import APART, logistic, multinomial, outcomes


@pytest.mark.parametrize(("model", "seed"), [(logistic, 114), (multinomial, 101)])
def test_no_way_to_write_p_minus_y_is_accused(model, seed):
    found = outcomes(model, "float32", seed)
    assert found["weighted", False]
    assert {name for name, is_wrong in found if is_wrong} <= {"planted", APART}
