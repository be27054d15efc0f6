"""The clinic game, and the debrief of a class that has played it. See docs/game.md."""
