"""Each system's way of doing the jobs. A function or Singular procedure has the name of its job's ``task``."""
