"""Flags whose numbers are exact decimals."""

from truestep.arithmetic.scalars import Number
from truestep.errors import InputError
from truestep.oracle.files.cells import list_items
from truestep.oracle.files.number_text import read_number


def exact_flag(text: str, flag: str) -> Number:
    try:
        return read_number(text, None)
    except InputError as error:
        raise InputError(f"--{flag}: {error}") from None


def exact_flags(text: str, flag: str) -> list[Number]:
    """A list such as 2,-1."""
    return [exact_flag(item, flag) for item in list_items(text)]
