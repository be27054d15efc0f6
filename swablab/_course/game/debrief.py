"""`swabkit debrief`: turn the class's files into a page for the discussion."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from statistics import median
from string import Template

from swabkit.support import count
from swablab._course.game import pages
from swablab._course.game.charts import charts
from swablab._course.game.collect import ClassPlays, collect
from swablab._course.game.decisions import Play
from swablab._course.game.default_seed import seed_disclosure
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


def debrief_page(found: ClassPlays) -> str:
    season = found.plays[0].season
    players = [play.accounts for play in found.plays]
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
        how_picked=seed_disclosure(season.seed),
        players=_rows(_player_row(play) for play in found.plays),
        left_out=_rows(found.left_out or [("None", "Every file was counted.")]),
    )
    return pages.page("The clinic game: debrief", body)


def _player_row(play: Play) -> list[object]:
    own = play.accounts
    costs = [own.cost, own.ordering, own.holding, own.waiting]
    return [play.player or "(no name)", *costs, play.file, " ".join(play.notes)]


def _tally(found: ClassPlays) -> str:
    noted = sum(bool(play.notes) for play in found.plays)
    tally = (
        f"Counted {count(len(found.plays), 'play')} of seed {found.plays[0].season.seed}, "
        f"{noted} with a note. Left out {count(len(found.left_out), 'file')}."
    )
    if replays := sum(play.attempt > 1 for play in found.plays):
        tally += f" The charts include {count(replays, 'replay')}, whose luck may have been known."
    return tally


def _rows(rows: Iterable[Iterable[object]]) -> str:
    """Table rows. Every entry is escaped here, so a player's text stays text."""
    lines = []
    for row in rows:
        entries = "".join(_entry(column, value) for column, value in enumerate(row))
        lines.append(f"<tr>{entries}</tr>")
    return "\n".join(lines)


def _entry(column: int, value: object) -> str:
    if isinstance(value, int):
        return f"<td>{value:,}</td>"
    text = f"<bdi>{escape(str(value))}</bdi>"
    if column == 0:
        return f'<th scope="row">{text}</th>'
    return f'<td class="words">{text}</td>'
