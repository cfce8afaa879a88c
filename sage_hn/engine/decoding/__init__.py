"""Codes on unboxed words: evaluation, flags and majority voting."""
