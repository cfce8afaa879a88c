"""Install from an sdist, a wheel and a git URL, each outside the checkout, and run ``python`` with the given arguments.

Start this through environment.py. The git URL gives the last commit; the other two give the working tree.
"""

import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path

from environment import ROOT, create, run

# A cached wheel would stand in for the build under test.
PIP_OPTIONS = ["--quiet", "--no-cache-dir"]
IS_INSTALLED = "import sys, sage_hn; assert sage_hn.__file__.startswith(sys.prefix), sage_hn.__file__"


def check(name, source, scratch):
    folder = scratch / name
    shutil.copy(Path(sysconfig.get_path("purelib"), "sage.pth"), create(folder))
    python = folder / "bin/python"
    run(python, "-m", "pip", "install", *PIP_OPTIONS, "--ignore-installed", source, cwd=scratch)
    run(python, "-c", IS_INSTALLED, cwd=scratch)
    run(folder / "bin/sage-hn", "--version", cwd=scratch)
    run(python, *sys.argv[1:], cwd=scratch)
    print(f"{name}: installed, and the job ran", flush=True)


def main():
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        # setuptools would reuse this list of files, and hide a gap in MANIFEST.in.
        (ROOT / "sage_hn.egg-info/SOURCES.txt").unlink(missing_ok=True)
        run(sys.executable, "setup.py", "--quiet", "sdist", "--dist-dir", scratch)
        [sdist] = scratch.glob("*.tar.gz")
        check("sdist", sdist, scratch)
        run(sys.executable, "-m", "pip", "wheel", *PIP_OPTIONS, sdist, cwd=scratch)
        [wheel] = scratch.glob("sage_hn*.whl")
        check("wheel", wheel, scratch)
        check("git", f"git+{ROOT.as_uri()}", scratch)


if __name__ == "__main__":
    main()
