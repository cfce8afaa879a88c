"""Algebraic geometry codes, their bounds, and their decoding (Campillo-Farrán, section 6)."""
