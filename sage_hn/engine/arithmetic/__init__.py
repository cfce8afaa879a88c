"""Counts of places, Jacobians, class groups and linear series."""
