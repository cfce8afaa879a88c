"""Germs as users hold them: points, expansions and resolution forests."""
