"""Only keeps a released import working. The code is now in `swablab.paper.drawing`."""

from swablab.paper.drawing import draw_stock, label

__all__ = ["draw_stock", "label"]
