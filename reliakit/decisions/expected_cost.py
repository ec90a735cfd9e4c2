"""The cost of an age limit, averaged over what is uncertain about the process."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from reliakit.decisions.cycle import TIE, Cycle, least_on
from reliakit.history import Floats
from reliakit.stats.posterior import Posterior, Processes

_REACH = 1e12  # ages are searched to this multiple, and this fraction, of the oldest age seen
_NEAR = 1.01


@dataclass(frozen=True, eq=False)
class ExpectedCost:
    """The posterior mean of the long-run cost rate, as a function of the age limit."""

    posterior: Posterior
    cycle: Cycle

    def at(self, ages: Floats | float) -> Floats:
        return np.asarray(self.cycle.cost_rates(self._processes, ages).mean(axis=0))

    def best_age(self, oldest: float = math.inf) -> float:
        """The age of least expected cost; `oldest` if no earlier one pays."""
        processes, cycle = self._processes, self.cycle
        if not cycle.repair_cost:
            return oldest
        if cycle.failures is None:
            return min(self._turning_age(), oldest)
        grid = np.median(cycle.grid(processes, oldest), axis=0, keepdims=True)
        age, least = least_on(lambda ages: self.at(ages[0])[None], grid)
        return age.item() if least.item() < (1 - TIE) * self.at(oldest).item() else oldest

    def near_optimal(self, age: float, oldest: float) -> tuple[float, float]:
        """The ages on either side of the best one, up to `oldest`, that cost at most 1% more."""
        limit = _NEAR * self.at(age).item()

        def excess(log_ratio: float) -> float:
            return min(self.at(age * math.exp(log_ratio)).item() / limit, 2.0) - 1

        def edge(direction: int) -> float:
            inside = 0.0
            for outside in direction * 0.125 * 2.0 ** np.arange(9):
                if excess(outside) > 0:
                    return age * math.exp(brentq(excess, inside, outside, xtol=1e-9))
                inside = outside
            return math.inf if direction > 0 else 0.0

        return edge(-1), oldest if age >= oldest else min(edge(1), oldest)

    def break_even(self, age: float) -> float | None:
        """The repair cost that makes `age` the best age, if any does.

        Cost is linear in the two prices, so the curve is level at `age` for just one repair cost. With no
        failure limit that is replacement_cost / E[(shape - 1) * failures by that age].
        """
        if self.cycle.failures is None:
            wear = self._wear(age)
            return self.cycle.replacement_cost / wear if wear > 1e-200 else None
        ages, price = age * np.array([1 - 1e-4, 1 + 1e-4]), self.cycle.replacement_cost
        replacing = self.with_repair_cost(0.0).at(ages)
        repairing = self.with_repair_cost(price).at(ages) - replacing
        rise, fall = repairing[1] - repairing[0], replacing[0] - replacing[1]
        if rise <= 0 or fall <= 0:
            return None
        cost = float(price * fall / rise)
        return cost if math.isclose(self.with_repair_cost(cost).best_age(), age, rel_tol=0.01) else None

    def with_repair_cost(self, repair_cost: float) -> "ExpectedCost":
        return replace(self, cycle=replace(self.cycle, repair_cost=repair_cost))

    @property
    def _processes(self) -> Processes:
        """With no failure limit, cost is linear in the rate, and the mean rate stands in for its draws."""
        return self.posterior.averaged if self.cycle.failures is None else self.posterior.draws

    def _wear(self, age: float) -> float:
        return float(((self._processes.shapes - 1) * self._processes.expected_failures(age)).mean())

    def _turning_age(self) -> float:
        """With no failure limit the curve is convex in ln(age), so its one level point is the minimum."""
        ratio, unit = self.cycle.replacement_cost / self.cycle.repair_cost, self._processes.unit

        def slope(log_age: float) -> float:
            return math.asinh(self._wear(unit * math.exp(log_age)) / ratio) - math.asinh(1)

        reach = math.log(_REACH)
        if slope(reach) <= 0:
            return math.inf
        return unit * math.exp(brentq(slope, -reach, reach, xtol=1e-12) if slope(-reach) < 0 else -reach)
