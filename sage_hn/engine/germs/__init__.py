"""One germ of a plane curve: its expansions, its resolution, and conditions on curves through it."""
