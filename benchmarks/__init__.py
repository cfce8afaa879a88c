"""Timings of sage_hn beside other systems. From the repository root, ``python -m benchmarks --list`` names the jobs.

``jobs`` says what a job is, ``measure`` runs one in a fresh process, and ``systems`` holds each system's way of doing
it. The groups ``peers``, ``large``, ``growth`` and ``kernel`` each print their own tables.
"""
