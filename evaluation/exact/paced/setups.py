"""CP-SAT variables for the setups that the order of tasks causes."""

from typing import Any

import numpy as np

from evaluation.precedence import ancestors_of


class SetupModel:
    """Adds to a `BalanceModel`. `total[model][place]` is the setup time there.

    Each task that a model performs has one successor and one predecessor at its place. A forward link
    goes up in turn and a return link does not. So every cycle of links needs a return, and as a place
    may have only one, its tasks form one cycle, in the order of their turns.
    """

    def __init__(self, balance: Any) -> None:
        self._balance, self._model, line = balance, balance.model, balance.line
        self._forward, self._back = map(balance.grid.count, line.setup_tables)
        self._ancestors = ancestors_of(line.predecessors)
        self.total: list[list[Any]] = []
        self.leading: list[list[Any]] = []
        """`[model][task]`: the setup before it, if it is not the first."""
        self.closing: list[list[Any]] = []
        """`[model][place]`: on a two-sided line, the return setup."""
        for model, times in enumerate(line.times):
            self._add_model(np.flatnonzero(times).tolist(), model * line.per_model)

    def _add_model(self, tasks: list[int], own: int) -> None:
        model, balance = self._model, self._balance
        entering: dict[int, list[Any]] = {task: [] for task in tasks}
        leading: list[Any] = [0] * balance.line.tasks
        total, closers, closing = ([0] * balance.places for _ in range(3))
        for task in tasks:
            links, onward, back, returns, top = [], 0, 0, 0, 0
            for following, forward in self._links_from(task, tasks):
                link = self._link(own, task, following, forward)
                time = (self._forward if forward else self._back)[task][following]
                if forward:
                    onward, leading[following] = onward + time * link, leading[following] + time * link
                else:
                    back, returns = back + time * link, returns + link
                top = max(top, time)
                links.append(link)
                entering[following].append(link)
            model.add_exactly_one(links)
            self._spread(onward + back, top, balance.on[own][task], total)
            self._spread(balance.equal_to(returns, 1), 1, balance.on[own][task], closers)
            if balance.line.two_sided:
                self._spread(back, top, balance.on[own][task], closing)
        for links in entering.values():
            model.add_exactly_one(links)
        for count in closers:
            model.add(count <= 1)
        self.total.append(total)
        self.leading.append(leading)
        self.closing.append(closing)

    def _links_from(self, task: int, tasks: list[int]) -> list[tuple[int, bool]]:
        """The tasks that precedence lets follow `task`, each with whether that is a forward link."""
        later = [other for other in tasks if self._ancestors[other, task]]
        # With legs or sides, the tasks between two neighbours may be at another place.
        skipping = self._ancestors[:, later].sum(axis=1) * (not self._balance.side)
        forward = [other for other in tasks if other != task and not self._ancestors[task, other]]
        return [(other, True) for other in forward if not skipping[other]] + [
            (other, False) for other in tasks if not self._ancestors[other, task]
        ]

    def _link(self, own: int, task: int, following: int, forward: bool) -> Any:
        model, balance, link = self._model, self._balance, self._model.new_bool_var("")
        if following != task:
            station, turn, side = balance.station[own], balance.turn[own], balance.side
            first, second = (task, following) if forward else (following, task)
            model.add(station[first] == station[second]).only_enforce_if(link)
            model.add(turn[first] < turn[second]).only_enforce_if(link)
            if side:
                legs = side[second] - side[first]
                model.add_linear_constraint(legs, 0, int(balance.line.u_shaped)).only_enforce_if(link)
        return link

    def _spread(self, amount: Any, top: int, choice: list[Any], sums: list[Any]) -> None:
        """Add `amount` to the sum of the chosen place."""
        shares = [self._model.new_int_var(0, top, "") for _ in choice]
        self._model.add(sum(shares) == amount)
        for place, (share, chosen) in enumerate(zip(shares, choice, strict=True)):
            self._model.add(share <= top * chosen)
            sums[place] = sums[place] + share
