"""The command line, and the report that it prints."""

from sage_hn.cli.command import main

__all__ = ["main"]
