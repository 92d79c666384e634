"""What can go wrong. Everything algrel raises on purpose is an `AlgrelError`."""

from collections.abc import Iterator
from contextlib import contextmanager


class AlgrelError(Exception):
    """Every error that algrel raises on purpose is one of these.

    An error about bad input is also a `ValueError` or a `TypeError`, and names the value and its
    place.

    Examples
    --------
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


class InputFormError(InputError, InputTypeError):
    """A fault in input whose form, such as a list of links, one release took and another did not.

    So programs catch it as either type.
    """


@contextmanager
def of_both_types(applies: bool = True) -> Iterator[None]:
    """Make any error about input an `InputFormError`."""
    try:
        yield
    except (InputError, InputTypeError) as error:
        if not applies:
            raise
        raise InputFormError(*error.args) from None


class MissingExtraError(AlgrelError, ImportError):
    """An optional library is not installed."""


class AlgrelWarning(UserWarning):
    """This warning says how a result was reached, or what was set aside on the way.

    For example, an integral may have been numerical, or a column of a file may not have been used.

    Examples
    --------
    >>> import algrel as ar
    >>> issubclass(ar.AlgrelWarning, UserWarning)
    True
    """


class LimitError(AlgrelError):
    """This error refuses work that would pass a budget. `limits` changes the budgets.

    Attributes
    ----------
    what
        The thing that was too large.
    size
        The size that it needed or had reached.
    budget
        The name of the budget.
    limit
        The value of that budget.
    reason
        A sentence that says all of the above.
    advice
        What to try instead.

    Examples
    --------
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
