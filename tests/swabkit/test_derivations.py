"""The derivatives behind G and M, by SymPy, and the code against those same expressions."""

import pytest
import sympy as sp
from oracle import BASE
from scipy import stats

from swabkit import Problem, models

Q, R, x, y, A, h, lam, pi, mean = sp.symbols("Q R x y A h lambda pi mean", positive=True)
f, b = sp.Function("f"), sp.Function("b")


def moment(power):
    return sp.Integral(x**power * f(x), (x, 0, Q))


FULL = 1 - moment(0)
EZ, EZ2 = moment(1) + Q * FULL, moment(2) + Q**2 * FULL
K_2 = (2 * A * lam + h * EZ2) / (2 * EZ)  # Eq. (5)
K_4 = K_2 + h * (R - mean) + lam * pi * b(R) / EZ
G = Q**2 * FULL + 2 * Q * moment(1) - moment(2) - 2 * A * lam / h  # Eq. (6)
M = G - 2 * lam * pi * b(R) / h  # Eq. (14)


@pytest.mark.parametrize(
    ("derivative", "claimed"),
    [
        (K_2.diff(Q), h * FULL * G / (2 * EZ**2)),
        (K_4.diff(Q), h * FULL * M / (2 * EZ**2)),
        (K_4.diff(R), h + lam * pi * b(R).diff(R) / EZ),
        (G.diff(Q), 2 * EZ),
        (G, 2 * Q * EZ - EZ2 - 2 * A * lam / h),
        (K_4, h * (Q + R - mean) - h * M / (2 * EZ)),
    ],
    ids=["dK/dQ by G", "dK/dQ by M", "dK/dR", "dG/dQ", "short form of G", "K where M is 0"],
)
def test_identity_holds_for_any_density(derivative, claimed):
    symbols = {moment(power): sp.Symbol(f"m{power}") for power in range(3)}
    assert sp.cancel((derivative - claimed).xreplace(symbols)) == 0


def test_the_code_computes_these_expressions():
    waiting = sp.integrate((y - R) / 500, (y, R, 500))
    numbers = {Q: 320, R: 410, A: 200, h: 5, lam: 1000, pi: 50, mean: 250}

    def value(expression):
        concrete = expression.subs(b(R), waiting).subs(f(x), sp.Rational(1, 600))
        return float(concrete.doit().subs(numbers))

    distributions = {"capacity": stats.uniform(0, 600), "lead_time_demand": stats.uniform(0, 500)}
    problem = Problem(**BASE, **distributions, backorder_cost=50)
    assert models.total_cost(problem, 320) == pytest.approx(value(K_2))
    assert models.total_cost(problem, 320, 410) == pytest.approx(value(K_4))
    assert models.g_function(problem, 320) == pytest.approx(value(G))
    assert models.m_function(problem, 320, 410) == pytest.approx(value(M))
    root = models.best_order_quantity(problem, 410)
    assert models.m_function(problem, root, 410) == pytest.approx(0, abs=1e-6)
