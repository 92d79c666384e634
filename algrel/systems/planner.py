"""The one place where a route is chosen."""

from collections.abc import Sequence
from math import inf
from typing import Generic, NamedTuple, TypeVar

from algrel.attempts import attempt, outcome
from algrel.errors import LimitError
from algrel.systems.routes import Question, Route

T = TypeVar("T")


class Answer(NamedTuple, Generic[T]):
    value: T
    route: str
    refused: dict[str, LimitError]  # the routes that were tried before it


def serving(routes: Sequence[Route[T]], question: Question[T]) -> list[Route[T]]:
    return [route for route in routes if question.use in route.serves]


def cost_of(route: Route[T]) -> float:
    cost = attempt(route.cost)
    return inf if cost is None else cost


def ranked(routes: Sequence[Route[T]], question: Question[T]) -> list[Route[T]]:
    """The cheapest first. A route is not estimated if another would be done in the meantime."""
    candidates = sorted(serving(routes, question), key=lambda route: route.planning)
    costs: dict[Route[T], float] = {}
    for route in candidates if len(candidates) > 1 else ():
        if question.patient or route.planning <= min(costs.values(), default=inf):
            costs[route] = cost_of(route)
    return sorted(candidates, key=lambda route: costs.get(route, inf))


def answer(routes: Sequence[Route[T]], question: Question[T], method: str = "auto") -> Answer[T]:
    """By the route of that name, or with "auto" by the cheapest that is not refused."""
    named = [route for route in routes if route.name == method]
    refused: dict[str, LimitError] = {}
    for route in named or ranked(routes, question):
        found = outcome(route.run)
        if not isinstance(found, LimitError):
            return Answer(found, route.name, refused)
        refused[route.name] = found
    # A refusal of the arithmetic has the better advice: another kind of value would do.
    raise min(refused.values(), key=lambda refusal: "terms" not in refusal.budget)
