"""A good design with no proof, for a large diagram whose first bounds are too loose to steer by."""

import numpy as np

from algrel.diagram.choices.descent import Found
from algrel.diagram.choices.task import Task
from algrel.diagram.core import Array
from algrel.tuning import Designs


def greedy(task: Task, room: Array) -> Found | None:
    """From the cheapest design, it buys in rounds the changes that gain most for their cost."""
    costs = [menu.costs - menu.costs.min(axis=0) for menu in task.menus]
    shares = [(own.astype(float) / np.maximum(room.astype(float), 1)).sum(axis=1) for own in costs]
    tails = [menu.tails for menu in task.menus]
    picks = [int(own.argmin()) for own in shares]
    left = room - np.sum([own[i] for own, i in zip(costs, picks)], axis=0)
    if (left < 0).any():
        return None
    for _ in range(Designs.GREEDY_ROUNDS):
        changes = []
        for variable, (slopes, pick) in enumerate(zip(task.slopes(picks), picks)):
            gains = (tails[variable] - tails[variable][pick]) @ slopes
            fits = (costs[variable] - costs[variable][pick] <= left).all(axis=1)
            worth = gains * fits / np.maximum(shares[variable] - shares[variable][pick], 1e-12)
            changes += [(worth.max(), variable, int(worth.argmax()))] if worth.max() > 0 else []
        if not changes:
            break
        # Changes in one round do not see each other, so only those near the best are made.
        for own, variable, option in sorted(changes, reverse=True):
            extra = costs[variable][option] - costs[variable][picks[variable]]
            if own >= max(changes)[0] / 4 and (extra <= left).all():
                picks[variable], left = option, left - extra
    return Found(task.loss(picks), tuple((room - left).tolist()), tuple(picks))
