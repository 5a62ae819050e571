from fractions import Fraction as F

import pytest

from truestep.theory import constants


@pytest.mark.parametrize(
    ("name", "arguments", "value"),
    [
        ("armijo_step_bound", (F(1, 3), F(5, 7), 11), F(10, 231)),
        ("goldstein_step_bound", (F(1, 3), 11), F(1, 33)),
        ("wolfe_step_bound", (F(5, 7), 11), F(2, 77)),
        ("sharper_step_bound", (F(5, 7),), F(10, 7)),
        ("decrease_constant", (F(1, 3), F(5, 7)), F(25, 294)),
        ("decrease_constant", (F(1, 3), F(5)), F(5, 3)),
        ("armijo_decrease_constant", (F(1, 3), F(5, 7), F(1, 5)), F(25, 294)),
        ("armijo_decrease_constant", (F(1, 3), F(5, 7), F(11)), F(1, 726)),
        ("rho_squared", (F(1, 3), F(5, 7), 11, 13), F(6050, 1911)),
        ("sharper_rho_squared", (F(1, 3), F(5, 7), 11), F(550, 147)),
        ("theta_squared", (F(5, 7),), F(2, 7)),
        ("omega_squared", (F(5, 7), 11), F(10, 77)),
    ],
)
def test_values(name, arguments, value):
    assert getattr(constants, name)(*arguments) == value
