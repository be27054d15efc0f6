"""`swabkit game`: write the page that a student plays."""

import base64
import json
from dataclasses import asdict
from pathlib import Path
from string import Template

from swablab._course.game import pages
from swablab._course.game.default_seed import seed_disclosure
from swablab._course.game.rivals import new_season
from swablab._course.game.season import (
    FORMAT,
    FORMAT_VERSION,
    LARGEST_ORDER,
    RIVALS,
    Season,
    accounts,
)

_LARGEST_SEED = 10**15 - 1  # JavaScript's numbers hold it exactly


def write_game(path: Path, seed: int) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    if not 0 <= seed <= _LARGEST_SEED:
        raise ValueError(f"--seed is {seed}. Give a whole number from 0 up, of at most 15 digits.")
    pages.check_target(path, "game")
    season = new_season(seed)
    pages.write_page(path, "game", game_page(season))

    print(f"Wrote {path}, with seed {seed}. Give the whole class this one file.")
    print(f"{'Cost in dollars':<20}{'this season':>12}{'expected':>10}")
    costs = {name: accounts(season, rival.orders).cost for name, rival in season.rivals.items()}
    for name, rival in season.rivals.items():
        print(f"{RIVALS[name]:<20}{costs[name]:>12,}{rival.expected_cost:>10,}")
    if not costs["eoq"] > costs["paper"] > costs["optimal"]:
        print("The rivals do not finish in their expected order, as in most seasons.")
        print("Keep it to discuss luck. If you look for a tidier --seed, tell the class.")
    if picked := seed_disclosure(seed):
        print(picked)
    return 0


def game_page(season: Season) -> str:
    rules = season.rules
    game = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "fingerprint": season.fingerprint,
        "season": asdict(season),
        "names": RIVALS,
        "how_picked": seed_disclosure(season.seed),
        "largest_order": LARGEST_ORDER,
    }
    body = Template(pages.web_file("game.html")).substitute(
        asdict(rules),
        seed=season.seed,
        mean_demand=f"{(rules.least_demand + rules.most_demand) / 2:g}",
        faces="".join(f'<th scope="col">{n + 1}</th>' for n in range(len(rules.capacities))),
        capacities="".join(f"<td>{kits}</td>" for kits in rules.capacities),
        capacity_list=", ".join(map(str, rules.capacities[:-1])) + f" or {rules.capacities[-1]}",
        # Encoded, so that a glance at the page's source does not give the future away.
        game=base64.b64encode(json.dumps(game).encode()).decode(),
    )
    scripts = ["accounts.js", "draw.js", "ending.js", "game.js"]
    return pages.page("The clinic game", body, "\n".join(map(pages.web_file, scripts)))
