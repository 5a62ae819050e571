"""Numbers in a report, as short decimals."""

from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from truestep.arithmetic.certified import is_real
from truestep.arithmetic.enclosure import Enclosure
from truestep.arithmetic.scalars import Number, Real


def decimal(value: Number, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    ratio, context = Fraction(value), Context(prec=digits, rounding=rounding)
    return context.divide(Decimal(ratio.numerator), Decimal(ratio.denominator)).normalize(context)


def numeral(value: Number | Real | Enclosure | None, digits: int = 15) -> str:
    """Up to `digits` significant digits of a number of any size, or "?" if it is not known."""
    if isinstance(value, int | float | Fraction):
        number = decimal(value, digits)
    elif isinstance(value, Enclosure) or is_real(value):
        text = (value if isinstance(value, Enclosure) else Enclosure(value)).text(digits)
        number = Decimal(text).normalize(Context(prec=digits))
        if not number:  # zero, or 0e-N for a ball around it
            return text
    else:
        return "?"
    return f"{number:f}" if -5 < number.adjusted() < 6 else f"{number:e}"
