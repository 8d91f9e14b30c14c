"""The errors that the library raises when it cannot answer a question."""


class Refusal(ValueError):
    """A value is not allowed, or a question is outside the library's range. The message says why.

    Any other ``ValueError`` indicates a bug in the code. An argument of the wrong type raises a
    ``TypeError``.
    """


class OverflowRefusal(Refusal, OverflowError):
    """A formula has overflowed. Both ``except Refusal`` and ``except OverflowError`` catch it."""
