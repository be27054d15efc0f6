"""A sweep's pictures."""

from matplotlib.figure import Figure

from swablab._sweep import charts


def test_many_lines_can_be_told_apart():
    points = [
        charts.Point({"a": a, "b": b}, {"y": a * b}) for a in (1, 2) for b in (9, 10, *range(1, 9))
    ]
    axes = Figure().subplots()
    charts.draw_panel(axes, points, "y", "a", ["a", "b"], legend=True)
    assert len({line.get_color() for line in axes.lines}) == 10
    assert [text.get_text() for text in axes.get_legend().texts] == ["1", "3", "5", "6", "8", "10"]
