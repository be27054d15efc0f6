"""Writing files: atomically, without losing a user's edits, and as CSV for spreadsheets."""
