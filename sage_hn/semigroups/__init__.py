"""Semigroups as users hold them."""
