"""The errors that truestep raises for input it cannot use."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place."""


class MissingInput(InputError):
    """Something that is needed was not given. A file may hold it under another name."""


class UnsupportedOperation(InputError):
    """A function did something that truestep cannot follow without rounding."""


def quoted(value: object, limit: int = 40) -> str:
    """Users' text for a message: escaped, and cut so that it cannot flood a terminal."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        return f"a very large {type(value).__name__}"
    return text if len(text) <= limit else text[: limit - 1] + "…"
