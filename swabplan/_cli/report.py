"""`--report`: run the template notebook, and keep its outputs as one HTML file."""

from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

from swabkit._book._files import write_whole
from swabkit._shipped import notebooks_dir
from swabkit.cli._plan import outputs

# nbconvert's own pages fetch scripts. This one tells the browser to fetch and run nothing.
_MARK = '<meta name="generator" content="swabkit plan">'
_HEAD = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
{_MARK}
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Order plan</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
  max-width: 56rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }}
h2 {{ border-top: 2px solid #0072b2; padding-top: 0.8rem; margin-top: 2.5rem; }}
h3 {{ margin: 1.4rem 0 0.3rem; break-after: avoid; }}
ul {{ margin: 0; }}
img {{ max-width: 100%; height: auto; }}
table {{ border-collapse: collapse; margin: 0.6rem 0; font-variant-numeric: tabular-nums; }}
th, td {{ padding: 0.2rem 0.7rem; border-bottom: 1px solid #ccc; text-align: right;
  overflow-wrap: break-word; }}
th:first-child, td:first-child {{ text-align: left; padding-left: 0; }}
</style>
</head>
<body>
"""


def destination(options: Namespace) -> Path:
    # The notebook reads the files again, and a pipe would by then be empty.
    if piped := [each for each in outputs.input_files(options) if not each.is_file()]:
        raise ValueError(f"--report needs an ordinary file to read, which {piped[0]} is not.")
    return outputs.destination(options, "report", (".html", ".htm"), "a report", _is_report)


def _is_report(path: Path) -> bool:
    with path.open("rb") as stream:
        return _MARK.encode() in stream.read(1000)


def write(path: Path, options: Namespace) -> None:
    from nbconvert import HTMLExporter

    from swabkit._book._execute import running

    template = notebooks_dir() / "templates" / "plan_report.py"
    job = {template: {"words": options.words}}
    with TemporaryDirectory() as scratch, running(job, Path(scratch)) as outcomes:
        outcome = next(outcomes)
    if outcome.fault:
        raise ValueError(f"the report could not be made: {outcome.reason}")
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    body, _ = exporter.from_notebook_node(outcome.notebook)
    write_whole(path, f"{_HEAD}{body}\n</body>\n</html>\n")
