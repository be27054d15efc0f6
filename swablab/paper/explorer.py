"""The pictures and controls of notebook 14, which holds the model and the questions."""

import io
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image
from matplotlib.axes import Axes

from swabkit import Policy, Problem, evaluate, simulate, solve
from swablab.paper.drawing import draw_stock, label

__all__ = ["Explorer"]

_Settings = Mapping[str, Any]

_FAMILIES = ["uniform", "normal", "exponential", "gamma", "lognormal"]
_MENUS = {
    "model": {
        "1: nothing random": 1,
        "2: random capacity": 2,
        "3: random demand": 3,
        "4: both random": 4,
    },
    "method": ["paper", "exact"],
    "demand_family": _FAMILIES,
    "capacity_family": _FAMILIES,
}


class Explorer:
    """Solves and draws the problem that a dictionary of settings describes.

    Parameters
    ----------
    opening
        The settings to start from, under the names that notebook 14 gives them.
    build_problem
        Turns settings into a `Problem`.
    demand_over
        Given a number of days and the settings, returns the distribution of demand.
    seed
        The seed of the simulated path.
    """

    def __init__(
        self,
        opening: _Settings,
        build_problem: Callable[[_Settings], Problem],
        demand_over: Callable[[float, _Settings], Any],
        seed: int,
    ) -> None:
        self._opening = dict(opening)
        self._build_problem = build_problem
        self._demand_over = demand_over
        self._seed = seed

    def show(self, **changes: Any) -> Image | None:
        """Print the best policy for the opening settings with these changes, and draw it."""
        lines, picture = self._view(self._opening | changes)
        print(*lines, sep="\n")
        return Image(picture) if picture else None

    def widgets(self) -> list[Any]:
        """The panel of controls, the reset button, and the text and picture that follow them."""
        controls = {name: _control(name, value) for name, value in self._opening.items()}
        panel = ipywidgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        button = ipywidgets.Button(description="Reset")
        text, image = ipywidgets.HTML(), ipywidgets.Image(layout={"max_width": "880px"})

        def update(change: object = None) -> None:
            settings = {name: widget.value for name, widget in controls.items()}
            lines, image.value = self._view(settings)
            text.value = "<br>".join(lines)
            image.layout.visibility = "visible" if image.value else "hidden"

        def reset(button: object) -> None:
            for name, widget in controls.items():
                widget.value = self._opening[name]

        for widget in controls.values():
            widget.observe(update, "value")
        button.on_click(reset)
        update()
        return [panel, button, text, image]

    def _view(self, settings: _Settings) -> tuple[list[str], bytes]:
        """Lines of text and a picture of the best policy; or the reason why there is none."""
        lines, picture = [], b""
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as notes:
            # Some libraries' notices to programmers are UserWarnings too.
            warnings.simplefilter("ignore", DeprecationWarning)
            try:
                problem = self._build_problem(settings)
                policy = solve(problem, settings["method"])
                if not policy.holds_no_stock:  # if it does, a warning says so
                    lines = _advice(policy)
                    picture = self._draw(problem, policy, settings)
            except ValueError as reason:
                lines.append(f"No policy: {_for_controls(reason)}")
        return lines + [f"Note: {_for_controls(note.message)}" for note in notes], picture

    def _draw(self, problem: Problem, policy: Policy, settings: _Settings) -> bytes:
        """Both pictures, as the bytes of a PNG file."""
        figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), width_ratios=[2, 3])
        plt.close(figure)  # we show the file, and not the figure
        _draw_cost(left, problem, policy, settings)
        self._draw_path(right, problem, policy, settings)
        picture = io.BytesIO()
        figure.savefig(picture, dpi=80)
        return picture.getvalue()

    def _draw_path(self, axes: Axes, problem: Problem, policy: Any, settings: _Settings) -> None:
        """One simulated path. Of very frequent deliveries, only the first few dozen are shown."""
        path = simulate(
            problem,
            policy,
            demand=self._demand_over(1, settings) if settings["model"] in (3, 4) else None,
            initial_stock=policy.reorder_point + policy.expected_delivery,
            paths=1,
            step=1,
            keep_paths=True,
            rng=self._seed,
        )
        draw_stock(axes, path, "stock")
        axes.axhline(policy.reorder_point, color="0.3", linestyle=":", label="reorder point")
        cycle_length = policy.expected_delivery / problem.demand_rate
        axes.set_xlim(0, min(problem.horizon, settings["lead_time"] + 40 * cycle_length))
        axes.margins(y=0.2)
        axes.legend(loc="upper center", ncols=3)
        label(axes, "Day", "Stock (units)", "One possible path")


def _top_of_capacity(problem: Any, settings: _Settings) -> float:
    if settings["model"] in (1, 3):
        return np.inf
    if settings["capacity_variation"] == 0:
        return settings["capacity_mean"]
    return problem.capacity.ppf(0.999)


def _draw_cost(axes: Axes, problem: Problem, policy: Any, settings: _Settings) -> None:
    """The cost of orders within 30% of the lowest, and not far beyond the top of the capacity."""
    best, top = policy.order_quantity, _top_of_capacity(problem, settings)
    largest = min(2 * best, 1.5 * top)
    sizes = np.linspace(0.2 * policy.expected_delivery, largest, 200)
    costs = np.asarray(evaluate(problem, sizes, policy.reorder_point, policy.method).cost)
    near = costs <= policy.cost + 0.3 * abs(policy.cost)
    axes.plot(sizes[near], costs[near])
    if largest >= best:
        axes.plot(best, policy.cost, "ko", label="best order")
    else:
        axes.plot(largest, policy.cost, "k>", label=f"best order, at {best:,.0f}")
    if top < largest:
        axes.axvline(top, color="0.3", linestyle=":", label="top of capacity")
    axes.legend(loc="upper right", frameon=True, framealpha=1)
    label(axes, "Order $Q$ (units)", "Cost (dollars)", f"Cost of {problem.horizon:g} days")


def _advice(policy: Policy) -> list[str]:
    lines = [
        f"Order {policy.order_quantity:,.0f} units "
        f"at a reorder point of {policy.reorder_point:,.0f}.",
        f"Cost {policy.cost:,.0f} dollars, fill rate {policy.fill_rate:.2%}.",
    ]
    if policy.above_capacity:
        lines.append("That is more than the supplier can ever send: take all there is.")
    return lines


def _for_controls(message: object) -> str:
    """The solver's message, with its advice for programmers replaced."""
    text = re.sub(r": swabkit\.solve.*", ': set "method" to "exact".', str(message))
    text = re.sub(r" See holds_no_stock.*", "", text)
    return text.replace("_", " ")


def _control(name: str, value: Any) -> Any:
    """A menu or a slider for one setting."""
    look: dict[str, Any] = {
        "description": name.replace("_", " "),
        "style": {"description_width": "9.5em"},
        "layout": {"width": "27em"},
    }
    if name in _MENUS:
        return ipywidgets.Dropdown(options=_MENUS[name], value=value, **look)
    look |= {"value": value, "continuous_update": False, "readout_format": ",.3r"}
    if name.endswith("variation") or name == "lead_time":  # these may be zero
        return ipywidgets.FloatSlider(max=max(3 * value, 1), step=max(value, 0.5) / 10, **look)
    middle = np.log10(value)
    return ipywidgets.FloatLogSlider(min=middle - 2, max=middle + 1, step=0.05, **look)
