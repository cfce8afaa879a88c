"""Compile the Cython kernel against the cysignals of the Sage that will run it. The rest is in pyproject.toml."""

import hashlib
import os
import re
import runpy
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNEL = Path("sage_hn/engine/kernel")
JOBS = os.cpu_count() or 1
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "auto_pickle": False,
    "binding": False,
    "cdivision": True,
    "show_performance_hints": False,
}


def find_cysignals():
    """Return the folder of the target interpreter's cysignals, or else of the build's own, or else None."""
    # pip hides the target's packages from an isolated build through these two variables.
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONNOUSERSITE")}
    ask = "from importlib.util import find_spec; spec = find_spec('cysignals'); print(spec.origin if spec else '')"
    origin = subprocess.check_output([sys.executable, "-c", ask], env=environment, text=True).strip()
    if not origin and (spec := find_spec("cysignals")):
        origin = spec.origin
    return Path(origin).parent if origin else None


CYSIGNALS = find_cysignals()


def build_folder():
    """Name the folder after what a build depends on, since timestamps do not tell two Sages apart."""
    headers = sorted([*CYSIGNALS.glob("*.h"), *CYSIGNALS.glob("*.pxd")]) if CYSIGNALS else []
    contents = [sys.version.encode(), *(path.read_bytes() for path in [Path(__file__), *headers])]
    return f"build/setup-{hashlib.sha256(b''.join(contents)).hexdigest()[:8]}"


class BuildKernel(build_ext):
    """Run Cython only when compiling: an sdist or the metadata needs neither cysignals nor a compiler."""

    def run(self):
        from Cython.Build import cythonize

        runpy.run_path("tools/toolchain.py")["require_compiler"]()
        translations = cythonize(
            self.extensions,
            build_dir=f"{build_folder()}/cython",
            include_path=[".", str(CYSIGNALS.parent)],
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
            force=self.force,
        )
        for extension, translation in zip(self.extensions, translations):
            extension.sources = translation.sources
            # Debian's cysignals asks for PARI.
            extension.extra_link_args = translation.extra_link_args
            extension.include_dirs = [str(KERNEL), str(CYSIGNALS)]
            extension.extra_compile_args.append("-g" if self.debug else "-g0")
        super().run()


def included_headers(source):
    """The kernel's C headers that a file includes, directly or not."""
    named = [KERNEL / name for name in re.findall(r'(?:extern from|#include) "(\w+\.h)"', source.read_text())]
    return {found for header in named if header.exists() for found in {header, *included_headers(header)}}


def kernel_module(source):
    headers = included_headers(source)
    return Extension(
        f"sage_hn.engine.kernel.{source.stem}",
        [str(source)],
        depends=[str(header) for header in sorted(headers)],
        # The headers hold the loops that the compiler should vectorize; elsewhere -O3 only slows the build.
        extra_compile_args=["-O3" if headers else "-O2"],
    )


if __name__ == "__main__":
    setup(
        ext_modules=[kernel_module(source) for source in sorted(KERNEL.glob("*.pyx"))],
        cmdclass={"build_ext": BuildKernel},
        # Without a Sage, build against the release series that the extra [passagemath] installs.
        setup_requires=[] if CYSIGNALS else ["cysignals~=1.12.5"],
        options={"build": {"build_base": build_folder(), "parallel": JOBS}},
    )
