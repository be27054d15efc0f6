"""`swabkit debrief`: turn the class's files into a page for the discussion."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from statistics import median
from string import Template

from swabkit.support import count
from swablab._cli.game import how_picked
from swablab._course.game import pages
from swablab._course.game.charts import charts
from swablab._course.game.collect import Class, collect
from swablab._course.game.season import RIVALS, accounts


def write_debrief(source: Path, out: Path) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    pages.check_target(out, "debrief")
    found = collect(source)
    for file, reason in found.left_out:
        print(f"Left out {file}: {reason}")
    if not found.plays:
        raise ValueError(
            f"{source} holds no finished game. Give a folder or zip of the files that the "
            "players downloaded at the end."
        )
    for play in found.plays:
        if play.notes:
            print(f"Counted {play.file}, with a note: {' '.join(play.notes)}")
    pages.write_page(out, "debrief", debrief_page(found))
    print(f"Wrote {out}. {_tally(found)}")
    return 0


def debrief_page(found: Class) -> str:
    season, players = found.plays[0].season, [play.accounts for play in found.plays]
    costs = [player.cost for player in players]
    rivals = []
    for name, rival in season.rivals.items():
        cost = accounts(season, rival.orders).cost
        beaten = f"{sum(own < cost for own in costs)} of {len(costs)}"
        levels = rival.reorder_point, rival.order_up_to
        rivals.append([RIVALS[name], *levels, rival.expected_cost, cost, beaten])
    body = Template(pages.web_file("debrief.html")).substitute(
        charts(season, players),
        tally=_tally(found),
        median=f"{median(costs):,.0f}",
        least=f"{min(costs):,}",
        most=f"{max(costs):,}",
        rivals=_rows(rivals),
        largest=max(season.capacity + season.rules.capacities),
        eoq_wins=season.rivals["eoq"].beats_optimal,
        paper_wins=season.rivals["paper"].beats_optimal,
        how_picked=how_picked(season.seed),
        players=_rows(
            [
                play.player or "(no name)",
                *(own.cost, own.ordering, own.holding, own.waiting),
                *(play.file, " ".join(play.notes)),
            ]
            for play, own in zip(found.plays, players, strict=True)
        ),
        left_out=_rows(found.left_out or [("None", "Every file was counted.")]),
    )
    return pages.page("The clinic game: debrief", body)


def _tally(found: Class) -> str:
    noted = sum(bool(play.notes) for play in found.plays)
    tally = (
        f"Counted {count(len(found.plays), 'play')} of seed {found.plays[0].season.seed}, "
        f"{noted} with a note. Left out {count(len(found.left_out), 'file')}."
    )
    if replays := sum(play.attempt > 1 for play in found.plays):
        tally += f" The charts include {count(replays, 'replay')}, whose luck may have been known."
    return tally


def _rows(rows: Iterable[Iterable[object]]) -> str:
    """Table rows. Every cell is escaped here, so a player's text stays text."""

    def cell(place: int, value: object) -> str:
        if isinstance(value, int):
            return f"<td>{value:,}</td>"
        text = f"<bdi>{escape(str(value))}</bdi>"
        return f'<td class="words">{text}</td>' if place else f'<th scope="row">{text}</th>'

    return "\n".join(f"<tr>{''.join(cell(*item) for item in enumerate(row))}</tr>" for row in rows)
