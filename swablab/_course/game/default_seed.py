"""The season that the game has by default. `swabkit --help` loads this."""

DEFAULT_SEED = 28


def seed_disclosure(seed: int) -> str:
    """What the command, the game's ending and the debrief must say of a seed that we chose."""
    if seed != DEFAULT_SEED:
        return ""
    return (
        "We picked this season because each rival's cost in it is near its expected cost. "
        "In most seasons, the rivals do not finish in their expected order."
    )
