"""What can go wrong. Everything algrel raises on purpose is an `AlgrelError`."""


class AlgrelError(Exception):
    """The parent of every error that algrel raises on purpose.

    >>> import algrel as ar
    >>> try:
    ...     ar.series(2).reliability(1.5)
    ... except ar.AlgrelError as error:
    ...     print(error)
    component 'x1': the probability 1.5 is outside [0, 1]
    """


class InputError(AlgrelError, ValueError):
    """A value that cannot be right. The message names it and its place."""


class InputTypeError(AlgrelError, TypeError):
    """An object of the wrong kind. The message names it and its place."""


class MissingExtraError(AlgrelError, ImportError):
    """An optional library is not installed."""


class AlgrelWarning(UserWarning):
    """A note on how a result was reached: a numerical integral, or a part of a file set aside.

    >>> import algrel as ar
    >>> issubclass(ar.AlgrelWarning, UserWarning)
    True
    """


class LimitError(AlgrelError):
    """Work past a budget; see `limits`.

    Its attributes are `what` was too large, the `size` needed or reached, the name of the
    `budget`, its `limit`, the `reason` that says all this, and `advice` on what to try instead.

    >>> import algrel as ar
    >>> try:
    ...     ar.k_out_of_n(20, 40).minimal_paths()
    ... except ar.LimitError as error:
    ...     print(error.budget, error.size)
    vectors 137846528820
    """

    def __init__(self, what: str, size: int, budget: str, limit: int, advice: str) -> None:
        super().__init__(what, size, budget, limit, advice)
        self.what, self.size, self.advice = what, size, advice
        self.budget, self.limit = budget, limit
        bits = size.bit_length()
        shown = f"{size:,}" if bits < 64 else f"about 2^{bits - 1}"
        self.reason = f"{what}: {shown} is past the limit of {limit:,} ({budget})"

    def __str__(self) -> str:
        return (
            f"{self.reason}. {self.advice}".rstrip() + " To raise the limit, "
            f"use `with ar.limits({self.budget}=...)`, "
            f"or --max-{self.budget.replace('_', '-')} on the command line."
        )


def advising(error: LimitError, advice: str) -> LimitError:
    """The same refusal, with one more thing to try."""
    whole = error.advice if advice in error.advice else f"{error.advice} {advice}".strip()
    return LimitError(error.what, error.size, error.budget, error.limit, whole)
