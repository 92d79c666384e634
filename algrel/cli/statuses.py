"""The exit statuses."""

from algrel.errors import AlgrelError, LimitError

CLAIM_FAILED, BAD_INPUT, PAST_A_LIMIT, INTERRUPTED, PIPE_CLOSED = 1, 2, 3, 130, 141


def status_of(error: AlgrelError) -> int:
    return PAST_A_LIMIT if isinstance(error, LimitError) else BAD_INPUT
