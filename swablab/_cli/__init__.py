"""The flags of the commands. `swabkit --help` loads this, so it imports nothing heavy."""
