"""Check swabkit's answers against stockpyl's, then time both in one run: `make bench`."""

import argparse
import platform
from dataclasses import fields
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import exact
import loss_warning
import numpy as np
import outages
import periodic
import planner
import unit_steps
from scipy import special, stats
from stockpyl import rq, sim
from stockpyl.supply_chain_network import single_stage_system
from timing import agree, finish, peak_megabytes, report, seconds, tenfold

from swabkit import Policy, Problem, Simulation, evaluate, models, simulate, solve
from swablab.paper import study_problem

PEER_INSTANCES = 200  # stockpyl's rate does not depend on how many it is given

Inputs = dict[str, Any]  # by name: an array with a value for each instance, or one number


def instances(count: int) -> dict[str, np.ndarray]:
    """Seeded inputs, scattered around the costs of the instance that stockpyl documents."""
    rng = np.random.default_rng(0)
    typical = {"h": 0.225, "pi": 7.5, "A": 8.0, "rate": 1300.0, "sd": 50.0, "supply": 300.0}
    given = {name: value * rng.uniform(0.5, 2, count) for name, value in typical.items()}
    return given | {"lead_time": rng.uniform(0.08, 0.25, count)}


def build(x: Inputs, *, capacity: bool = False, price: str = "backorder_cost") -> Problem:
    return Problem(
        demand_rate=x["rate"],
        order_cost=x["A"],
        holding_cost=x["h"],
        lead_time_demand=stats.norm(x["rate"] * x["lead_time"], x["sd"] * x["lead_time"] ** 0.5),
        capacity=stats.uniform(0.2 * x["supply"], 1.6 * x["supply"]) if capacity else None,
        **{price: x["pi"]},
    )


def head(x: Inputs, count: int) -> Inputs:
    return {name: values[:count] for name, values in x.items()}


def peer_rows(x: Inputs) -> list[list[float]]:
    return np.transpose([x[k] for k in ("h", "pi", "A", "rate", "sd", "lead_time")]).tolist()


def answers(policy: Policy) -> np.ndarray:
    return np.transpose([policy.reorder_point, policy.order_quantity, policy.cost])


def solvers() -> None:
    x = instances(100_000)
    rows = peer_rows(head(x, PEER_INSTANCES))

    def peer() -> list[Any]:
        return [rq.r_q_eil_approximation(*row) for row in rows]

    agree("Model 3 and stockpyl", answers(solve(build(x)))[:PEER_INSTANCES], peer())
    for name, algorithm, capacity in (
        ("1", models.algorithm_1, False),
        ("2", models.algorithm_2, True),
    ):
        problem = build(x, capacity=capacity)
        slow = algorithm(problem).order_quantity[-1]
        agree(f"Algorithm {name} and the fast path", solve(problem).order_quantity, slow)

    one = {name: float(values[0]) for name, values in x.items()}
    single_problem = build(one)
    given = {
        field.name: getattr(single_problem, field.name) for field in fields(Problem) if field.init
    }
    del given["_labels"]
    chances = np.random.default_rng(0).uniform(0.001, 0.1, 100_000)
    theirs, three, four, singles, quantiles, *studies = seconds(
        peer,
        lambda: solve(build(x)),
        lambda: solve(build(x, capacity=True)),
        lambda: [solve(Problem(**given)) for _ in rows],
        lambda: special.ndtri(chances),
        lambda: solve(study_problem()),
        lambda: solve(study_problem(scale="pandemic")),
        repeats=9,
    )
    theirs /= PEER_INSTANCES
    print(f"        stockpyl: {1e3 * theirs:.2f} ms; a normal quantile: {1e4 * quantiles:.0f} ns")
    for name, ours, target in ("Model 3", three, 2000), ("Model 4", four, 1000):
        detail = f"{1e4 * ours:.0f} ns each, the time of {ours / quantiles:.1f} quantiles"
        report(f"{name}, times stockpyl's rate", theirs / (ours / 1e5), f">= {target}", detail)
    single = singles / PEER_INSTANCES
    report("One instance, times stockpyl's rate", theirs / single, ">= 1", f"{1e3 * single:.2f} ms")
    for name, ours in zip(["paper's", "pandemic's"], studies, strict=True):
        what = f"The study at the {name} scale, in stockpyl solves"
        report(what, ours / theirs, "<= 10", f"{1e3 * ours:.1f} ms")


def exact_cost() -> None:
    x = instances(10_000)
    q, r = (2 * x["A"] * x["rate"] / x["h"]) ** 0.5, x["rate"] * x["lead_time"] + x["sd"] / 4
    rows = peer_rows(head(x, 20))

    def ours() -> Policy:
        return evaluate(build(x, price="waiting_cost"), q, r, method="exact")

    def peer() -> list[Any]:
        return [rq.r_q_cost(r[i], q[i], *row) for i, row in enumerate(rows)]

    agree("exact cost and r_q_cost", ours().cost[: len(rows)], peer())
    for h, p, a, rate, lead_time in (20, 150, 100, 1.5, 2), (1, 9, 30, 12, 1.5), (2, 3, 5, 40, 1):
        costs: Inputs = {"order_cost": a, "holding_cost": h, "waiting_cost": p}
        problem = Problem(
            demand_rate=rate, **costs, lead_time_demand=stats.poisson(rate * lead_time)
        )
        expected = rq.r_q_poisson_exact(h, p, a, rate, lead_time)
        agree(f"Poisson optimum at λ = {rate}", answers(solve(problem, "exact")), expected)
    mine, theirs = seconds(ours, peer, repeats=3)
    mine, theirs = mine / q.size, theirs / len(rows)
    detail = f"{1e9 * mine:.0f} ns against {1e3 * theirs:.1f} ms"
    report("Exact cost, times r_q_cost's rate", theirs / mine, ">= 500", detail)


def growth() -> None:
    small, large = (
        partial(lambda x: solve(build(x, capacity=True)), instances(count))
        for count in (100_000, 1_000_000)
    )
    tenfold("instances", small, large)
    report("A million instances, peak MB", peak_megabytes(large), "<= 500", "beyond the inputs")


def simulation() -> None:
    costs: Inputs = {"demand_rate": 100, "order_cost": 1, "holding_cost": 1, "waiting_cost": 9}

    def ours(paths: int, days: int, **options: Any) -> Simulation:
        # stockpyl orders at a day's end and can use a delivery on the third day after.
        problem = Problem(**costs, horizon=days, lead_time=2.5)
        options = options or {"demand": stats.norm(100, 20)}
        return simulate(
            problem,
            (1000, 300),
            paths=paths,
            review="periodic",
            initial_stock=900,
            rng=0,
            **options,
        )

    def peer(days: int, **demand: Any) -> Any:
        network = single_stage_system(
            holding_cost=1,
            stockout_cost=9,
            policy_type="rQ",
            reorder_point=300,
            order_quantity=1000,
            shipment_lead_time=3,
            initial_inventory_level=900,
            **demand or {"demand_type": "N", "mean": 100, "standard_deviation": 20},
        )
        sim.simulation(network, days, rand_seed=1, progress_bar=False, consistency_checks="N")
        return network.nodes[0]

    series = np.random.default_rng(0).normal(100, 20, 300)
    states = peer(300, demand_type="D", demand_list=series.tolist()).state_vars[:300]
    stock = ours(1, 300, demand_series=series, keep_paths=True).stock
    assert stock is not None
    agree("daily stock and stockpyl.sim", stock[0, 1:], [s.get_inventory_level() for s in states])

    sizes = [(10_000, 365), (100_000, 365), (10_000, 3650)]
    works = [partial(ours, *size) for size in sizes]
    theirs, base = seconds(partial(peer, 1000), works[0], repeats=9)
    mine, theirs = base / 3.65e6, theirs / 1000
    detail = f"{1e9 * mine:.0f} ns a path-day against {1e3 * theirs:.2f} ms"
    report("Simulation, times stockpyl.sim's rate", theirs / mine, ">= 5000", detail)
    tenfold("paths", works[0], works[1])
    tenfold("days", works[0], works[2])
    memory = peak_megabytes(works[0]), peak_megabytes(works[2])
    report("Ten times the days, memory", memory[1] / memory[0], "<= 1.05", f"{memory[1]:.1f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", type=Path, default=Path("build/speed.png"))
    figure = parser.parse_args().figure
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "stockpyl"))
    print(f"Python {platform.python_version()} on {platform.machine()}; {libraries}")
    solvers()
    exact_cost()
    exact.measure()
    periodic.measure()
    outages.measure()
    growth()
    simulation()
    planner.reading()
    planner.planning()
    loss_warning.measure()
    unit_steps.compare(figure)


if __name__ == "__main__":
    main()
    finish()
