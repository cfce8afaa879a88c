"""Compiled arithmetic on unboxed vectors, series and matrices. It knows no curve."""
