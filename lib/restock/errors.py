"""The error by which the library declines a question."""


class Refusal(ValueError):
    """A value is not allowed, or a question is beyond the library's range. The message says why.

    Any other ``ValueError`` is a slip in the code. A wrong type of argument is a ``TypeError``.
    """
