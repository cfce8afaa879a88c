"""Build the Cython kernel against the cysignals of the Sage that will run it."""
import cysignals, os
from pathlib import Path
from Cython.Build import cythonize
from setuptools import Extension, setup, find_packages

cs = os.path.dirname(cysignals.__file__)
extensions = [
    Extension(f"sage_hn.kernel.{p.stem}", [str(p)], include_dirs=["sage_hn/kernel", cs],
              depends=[str(h) for h in Path("sage_hn/kernel").glob("*.h")], extra_compile_args=["-O3" if p.stem == "words" else "-O1", "-g0"])
    for p in sorted(Path("sage_hn/kernel").glob("*.pyx"))
]
setup(name="sage_hn", packages=find_packages(include=["sage_hn*"]),
      ext_modules=cythonize(extensions, build_dir="build/cython", include_path=[os.path.dirname(cs)],
                            compiler_directives={"language_level": 3, "cdivision": True, "show_performance_hints": False, "binding": False, "auto_pickle": False, "annotation_typing": False}))
