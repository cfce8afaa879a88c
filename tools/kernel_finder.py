"""Import the compiled modules from this environment's own build, and all else from the checkout.

environment.py copies this file into each environment, which runs it at start-up. A module
compiled in place fits one Sage only, yet has the same file name under all of them.
"""

import os
import sys
from importlib.machinery import PathFinder


class KernelFinder:
    @staticmethod
    def find_spec(name, path=None, target=None):
        package, _, module = name.rpartition(".")
        if package != "sage_hn.engine.kernel" or not os.path.exists(os.path.join(path[0], f"{module}.pyx")):
            return None
        folder = os.path.join(sys.prefix, os.environ.get("SAGE_HN_BUILD", "kernel"), "sage_hn", "engine", "kernel")
        if spec := PathFinder.find_spec(name, [folder]):
            return spec
        raise ModuleNotFoundError(f"{name} is not compiled in {folder}; run it through make", name=name)


sys.meta_path.insert(0, KernelFinder)
