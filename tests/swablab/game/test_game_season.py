"""The game's season and rivals, and `swabkit game`. tests/browser/test_game.py plays the page."""

from dataclasses import replace

import numpy as np
import pytest

from swabkit import PeriodicProblem, evaluate_periodic, simulate_periodic, solve_periodic
from swabkit.cli import main
from swablab._course.game.default_seed import DEFAULT_SEED
from swablab._course.game.rivals import RULES, new_season, periodic_problem, rival_rules
from swablab._course.game.season import accounts


@pytest.fixture(scope="module")
def season():
    return new_season(DEFAULT_SEED)


@pytest.fixture(scope="module")
def rules():
    return rival_rules(RULES)


def test_the_rivals_orders_and_costs_are_the_simulators_on_the_same_luck(season, rules):
    certain = PeriodicProblem(
        demand=season.demand,
        capacity=season.capacity,
        order_cost=RULES.order_cost,
        holding_cost=RULES.holding_cost,
        waiting_cost=RULES.waiting_cost,
        initial_stock=RULES.initial_stock,
    )
    for name, rival in season.rivals.items():
        played, own = (
            simulate_periodic(certain, rules[name], paths=1),
            accounts(season, rival.orders),
        )
        assert played.ordered[0].tolist() == rival.orders
        assert (played.stock[0].tolist(), played.cost) == (own.stock[1:], own.cost)


def test_what_the_ending_says_of_the_rivals_is_true(season, rules):
    costs = {
        name: simulate_periodic(periodic_problem(RULES), rule, paths=20_000, rng=1).period_cost
        for name, rule in rules.items()
    }
    for name, rival in season.rivals.items():
        own = costs[name].sum(axis=1)
        stated = [rival.expected_cost, rival.low_cost, rival.high_cost]
        assert stated == pytest.approx([own.mean(), *np.percentile(own, [10, 90])], rel=0.02)
        wins = 100 * np.mean(own < costs["optimal"].sum(axis=1))
        assert rival.beats_optimal == pytest.approx(wins, abs=2)
        assert accounts(season, rival.orders).cost == pytest.approx(rival.expected_cost, rel=0.06)
    eoq, paper, optimal = season.rivals.values()
    assert eoq.expected_cost > 1.05 * paper.expected_cost > 1.05**2 * optimal.expected_cost
    assert eoq.high_cost > paper.high_cost > optimal.high_cost
    assert paper.order_up_to - paper.reorder_point > 1.3 * (eoq.order_up_to - eoq.reorder_point)
    assert optimal.reorder_point > 1.3 * paper.reorder_point


def test_about_three_seasons_in_ten_rank_the_rivals_as_expected(rules):
    eoq, paper, optimal = (
        simulate_periodic(periodic_problem(RULES), rule, paths=5000, rng=2).period_cost.sum(axis=1)
        for rule in rules.values()
    )
    assert np.mean((eoq > paper) & (paper > optimal)) == pytest.approx(0.3, abs=0.03)


def test_the_papers_levels_are_model_4s_by_brute_force(season):
    undershoot = np.concatenate([np.arange(demand) for demand in range(20, 61)])
    quantity, point = np.arange(1, 301)[:, None], np.arange(61)
    shipped = np.minimum(quantity, RULES.capacities)
    mean, square = ((shipped**power).mean(axis=1, keepdims=True) for power in (1, 2))
    short = np.maximum(undershoot[:, None] - point, 0).mean(axis=0)
    cost = 40 * (200 + 10 * short) / mean + square / (2 * mean) + point
    row, best = np.unravel_index(cost.argmin(), cost.shape)
    paper = season.rivals["paper"]
    assert paper.reorder_point == best
    assert paper.order_up_to == pytest.approx(best + quantity[row, 0] - undershoot.mean(), abs=1)


def test_weekly_review_is_no_handicap_when_the_supplier_is_ample():
    ample = replace(RULES, capacities=[1000])
    problem, rules = periodic_problem(ample), rival_rules(ample)
    for name in "eoq", "paper":
        assert evaluate_periodic(problem, rules[name]) < 1.02 * solve_periodic(problem).cost


def test_it_overwrites_its_own_page_and_nothing_else(tmp_path, capsys):
    page = tmp_path / "new" / "game.html"
    assert main(["game", str(page), "--seed", "5"]) == 0
    assert "do not finish in their expected order" in capsys.readouterr().out
    assert main(["game", str(page)]) == 0
    assert "We picked this season" in capsys.readouterr().out
    written = page.read_bytes()
    assert f"Season {DEFAULT_SEED}.".encode() in written
    for other in b"", b"<p>My notes</p>", written.replace(b"The clinic game", b"Our game"):
        page.write_bytes(other)
        assert main(["game", str(page)]) == 2
        assert "left as it is" in capsys.readouterr().err
        assert page.read_bytes() == other
    page.write_bytes(written)
    assert main(["debrief", str(tmp_path), "--out", str(page)]) == 2
    assert "`swabkit debrief` did not write it" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["."], "is a folder"),
        (["game.txt"], "does not end in .html"),
        (["game.html", "--seed", "-1"], "--seed is -1"),
        (["game.html", "--seed", str(2**53 + 1)], "at most 15 digits"),
    ],
)
def test_a_mistake_is_named(tmp_path, monkeypatch, capsys, words, said):
    monkeypatch.chdir(tmp_path)
    assert main(["game", *words]) == 2
    assert said in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
