"""Each layout in docs/input-files.md is read by the command that stands over it."""

import re
import shlex
from pathlib import Path

import pytest

from swabkit.cli import _parser
from swabplan._cli import inputs

PAGE = (Path(__file__).parents[3] / "docs/input-files.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"`swabkit (plan [^`]*)`.*?```\n(.*?)```", PAGE, re.DOTALL)
TOTALS = [[2154], [30, 55], [56, 19], [11, 8], [56, 8], [8], [3], [35], [1150], [620]]
COSTS = "--lead-time 1 --order-cost 1 --holding-cost 1 --fill-rate 0.9"


@pytest.mark.parametrize(("example", "totals"), list(zip(EXAMPLES, TOTALS, strict=True)))
def test_example(tmp_path, monkeypatch, example, totals):
    monkeypatch.chdir(tmp_path)
    options = _parser().parse_args(shlex.split(f"{example[0]} {COSTS}"))
    Path(options.deliveries or options.file).write_text(example[1])
    if options.deliveries:
        assert [inputs.suppliers(options)(None).record.received.sum()] == totals
    else:
        assert [found.series.sum() for found in inputs.histories(options).values()] == totals
