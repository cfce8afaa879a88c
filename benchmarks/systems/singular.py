"""Finding Singular, and writing its input for a job. The procedures are in the ``.sing`` files beside this one."""

import json
import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

LIBRARIES = ("brnoeth", "hess", "hnoether", "normal")

ASK_SAGE = """
import json, os, sage.all
from sage.features.singular import Singular
print(json.dumps([Singular().absolute_filename(), dict(os.environ)]))
"""


@cache
def find():
    """Return the Singular on the path, or else the one that Sage ships, with the environment that it needs."""
    if executable := shutil.which("Singular"):
        return executable, dict(os.environ)
    answer = subprocess.run([sys.executable, "-c", ASK_SAGE], capture_output=True, text=True, check=False)
    if answer.returncode:
        sys.exit("Singular is neither on the path nor part of this Sage; choose other systems with --systems")
    return tuple(json.loads(answer.stdout.splitlines()[-1]))


def version():
    executable, environment = find()
    arguments = [executable, "--dump-versiontuple"]
    return subprocess.run(arguments, env=environment, capture_output=True, text=True, check=True).stdout.strip()


def script(job, library):
    """Return a program that sets the job's arguments as global variables and calls the procedure of its task."""
    here = Path(__file__).parent
    field = job.curve["field"]
    # The libraries take the equation over the prime field, and the degree of the extension apart.
    extension = int(re.match(r"a\^(\d+)", field["modulus"])[1]) if field["modulus"] else 1
    ordering = {"brnoeth": "lp", "hnoether": "ls"}.get(library, "dp")
    lines = [
        f'LIB "{library}.lib";',
        (here / "common.sing").read_text(),
        (here / f"{library}.sing").read_text(),
        f"ring job_ring = {field['characteristic']}, (x, y), {ordering};",
        f"poly job_f = {job.curve['polynomial']};",
        f"int job_extension = {extension};",
    ]
    for name, value in job.arguments.items():
        is_integer = isinstance(value, int)
        lines.append(f"int job_{name} = {value};" if is_integer else f"intvec job_{name} = {str(value)[1:-1]};")
    return "\n".join([*lines, f"task_{job.task}();", "quit;", ""])
