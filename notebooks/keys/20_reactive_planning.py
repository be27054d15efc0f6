"""Keys to the exercises of notebook 20."""

from math import sqrt

import numpy as np
from scipy import stats

from swabkit import Problem, evaluate, from_moments, models
from swablab.exercises import Code, Number, Parameters, Question, steps

from ._constant_demand import rate_and_costs
from ._random_demand import MODEL_4


def _learners_order(lam: float, A: float, h: float, first: float, third: float) -> Number:
    holding, days = h * (first**2 + third**2) / (2 * lam), (first + third) / lam
    rate = (3 * A + holding) / days
    mistakes = [
        ((2 * A + holding) / days / h, "The order that brought nothing still cost A."),
        (rate, "That is the cost a day. Divide it by h."),
        ((3 * A + 2 * holding) / days / h, "Stock averages half of a delivery over its cycle."),
    ]
    return Number(rate / h, mistakes)


def _learners_order_after_the_eoq(p: Parameters) -> Number:
    lam, A, h = (p[f"reactive_{name}"] for name in ("demand_rate", "order_cost", "holding_cost"))
    eoq = sqrt(2 * A * lam / h)
    return _learners_order(lam, A, h, eoq, eoq / 2)


def _not_reacting(calm: Problem, worst: Problem) -> Number:
    before, after = models.model_4(calm), models.model_4(worst)
    kept = evaluate(worst, before.order_quantity, before.reorder_point).cost
    only_order = evaluate(worst, before.order_quantity, after.reorder_point).cost
    mistakes = [
        (kept - before.cost, "That counts the disruption too. Price both with the worst supplier."),
        (after.cost - before.cost, "That is what the disruption costs a buyer who does react."),
        (only_order - after.cost, "The buyer keeps the calm reorder point too."),
    ]
    return Number(kept - after.cost, mistakes)


def _not_reacting_in_the_story(p: Parameters) -> Number:
    mean = p["reactive_demand_rate"] * p["reactive_lead_time"]
    reach = p["reactive_demand_spread"] * mean
    calm, worst = (
        Problem(
            demand_rate=p["reactive_demand_rate"],
            order_cost=p["reactive_order_cost"],
            holding_cost=p["reactive_holding_cost"],
            backorder_cost=p["reactive_backorder_cost"],
            lead_time_demand=stats.uniform(mean - reach, 2 * reach),
            capacity=from_moments("gamma", p[f"reactive_{when}_mean"], p[f"reactive_{when}_sd"]),
        )
        for when in ("calm", "worst")
    )
    return _not_reacting(calm, worst)


def _not_reacting_to_a_limit(A: float, pi: float, mean_capacity: float) -> Number:
    costs = {"demand_rate": 12, "order_cost": A, "holding_cost": 0.1, "backorder_cost": pi}
    calm, worst = (
        Problem(**costs, lead_time_demand=stats.uniform(30, 60), capacity=capacity)
        for capacity in (1e6, stats.expon(scale=mean_capacity))
    )
    return _not_reacting(calm, worst)


def _fading_memory(p: Parameters | None = None) -> Code:
    def right(deliveries: list[float], fade: float, lam: float, A: float, h: float) -> float:
        z, weights = np.array(deliveries), fade ** np.arange(len(deliveries))[::-1]
        return float(weights @ (2 * A * lam / h + z**2) / (2 * weights @ z))

    def mean_of_rates(deliveries: list[float], fade: float, *costs: float) -> float:
        each = [right([z], 1, *costs) for z in deliveries]
        return float(np.average(each, weights=fade ** np.arange(len(each))[::-1]))

    mistakes = [
        (lambda z, fade, *costs: right(z[::-1], fade, *costs), "The last cycle weighs the most."),
        (lambda z, _, *costs: right(z, 1, *costs), "That gives every cycle the same weight."),
        (mean_of_rates, "Add up the weighted costs and the weighted days first, and then divide."),
    ]
    trials = [([120, 40], 0.5, 12, 60, 0.1), ([90, 10, 200, 35], 0.8, 20, 50, 0.2)]
    return Code(right, trials, mistakes)


KEYS = {
    "20.1": _learners_order_after_the_eoq,
    "20.2": _not_reacting_in_the_story,
    "20.3": _fading_memory,
}

QUESTIONS = {
    "20.1": Question(
        "The learner's next order",
        """A clinic uses {{lam}} kits a day, and each delivery arrives just as stock runs out. An
        order costs {{A}} dollars whatever it brings, and keeping a kit for a day costs {{h}}
        dollars. The buyer sets each order to the cost a day so far, of ordering and holding,
        divided by {{h}}. Three orders have brought {{first}} kits, nothing, and {{third}} kits, and
        all are used up. How many kits do they order next?""",
        numbers={
            "lam": range(8, 41),
            "A": range(40, 201, 5),
            "h": steps(0.05, 0.3, 0.01),
            "first": range(100, 201, 5),
            "third": range(30, 91, 5),
        },
        key=_learners_order,
        solution="""
            z = np.array([first, 0, third])
            cost, days = (A + h * z**2 / (2 * lam)).sum(), z.sum() / lam
            answer = cost / days / h""",
    ),
    "20.2": Question(
        "The price of not reacting",
        MODEL_4
        + """
    A clinic uses 12 kits a day, and its lead-time demand is uniform between 30 and 90. An order
    costs {{A}} dollars, keeping a kit for a day costs 0.1, and a backordered kit costs {{pi}}. It
    follows the best $Q$ and $R$ for ample capacity, where $z = Q$. Capacity then becomes
    exponential with a mean of {{mean_capacity}} kits, for good. How many dollars a day does the
    clinic lose by keeping its policy, instead of solving again? You may use `swabkit.solve` and
    `swabkit.evaluate`.""",
        numbers={
            "A": range(30, 121, 2),
            "pi": steps(3, 8, 0.5),
            "mean_capacity": range(40, 151, 2),
        },
        key=_not_reacting_to_a_limit,
        solution="""
            clinic = {"demand_rate": 12, "order_cost": A, "holding_cost": 0.1, "backorder_cost": pi}
            clinic["lead_time_demand"] = stats.uniform(30, 60)
            old = swabkit.models.model_3(swabkit.Problem(**clinic))
            limited = swabkit.Problem(**clinic, capacity=stats.expon(scale=mean_capacity))
            kept = swabkit.evaluate(limited, old.order_quantity, old.reorder_point)
            answer = kept.cost - swabkit.models.model_4(limited).cost""",
    ),
    "20.3": Question(
        "A memory that fades",
        """Demand is `lam` units a day, an order costs `A`, and keeping a unit for a day costs `h`.
        A *cycle* starts with an order's delivery, and lasts until that is used up. A buyer sets the
        next order to the weighted cost of past cycles, over `h` times their weighted length in
        days. The sizes of the `deliveries` are listed oldest first. The last cycle has a weight of
        1, the one before it `fade`, the one before that `fade**2`, and so on. Write a function that
        gives the next order.""",
        key=_fading_memory,
        trial=lambda random: (
            random.sample(range(10, 300), random.randint(2, 6)),
            random.randint(30, 90) / 100,
            *rate_and_costs(random),
        ),
        solution="""
            def next_order(deliveries, fade, lam, A, h):
                cost = time = 0
                for z in deliveries:
                    cost = fade * cost + A + h * z**2 / (2 * lam)
                    time = fade * time + z / lam
                return cost / (h * time)""",
    ),
}
