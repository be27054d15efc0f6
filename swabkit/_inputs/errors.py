"""The error for an argument of the wrong kind."""


class WrongKindError(ValueError, TypeError):
    """A ValueError, as all bad input is, that a caller who expects a TypeError catches too."""
