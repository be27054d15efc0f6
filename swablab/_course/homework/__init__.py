"""Homework: setting it, collecting it, marking it and returning it."""
