"""Plane models of curves in space, maps between curves, and automorphisms."""
