"""The released names of `swabkit.paper.drawing`, which stand in `swablab.paper.drawing`."""

from swablab.paper.drawing import draw_stock, label

__all__ = ["draw_stock", "label"]
