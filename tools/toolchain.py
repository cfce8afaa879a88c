"""Say in one line what is missing, before a download or a build fails at length."""

import os
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path


def compiler():
    return shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")


def require_compiler():
    name = compiler()[0]
    if not shutil.which(name):
        sys.exit(f"sage_hn needs a C compiler, and {name} was not found (on Debian: apt install build-essential)")
    if not Path(sysconfig.get_config_var("INCLUDEPY"), "Python.h").exists():
        sys.exit("sage_hn needs Python's headers, and Python.h was not found (on Debian: apt install python3-dev)")
