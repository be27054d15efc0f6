"""What the keys of the notebooks on neighbours share."""

from collections.abc import Callable

VARIANCE_LEFT_OUT = "E[z²] is the variance plus the square of the mean. Add the variance."


MEAN_LEFT_OUT = "E[z²] is the variance plus the square of the mean. Add that square."


def priced(moments: Callable[..., tuple[float, float]]) -> Callable[..., float]:
    """A cost function whose last arguments are λ, A and h, from E[z] and E[z²] of the others."""

    def cost(*arguments: float) -> float:
        *supply, rate, order_cost, holding_cost = arguments
        mean, square = moments(*supply)
        return (2 * order_cost * rate + holding_cost * square) / (2 * mean)

    return cost
