"""Run a command on the checkout, with the Sage whose Python runs this script, and without writing into that Sage.

Each Sage gets a virtual environment under build/. It sees the Sage's packages and the checkout,
and holds the development tools, a Jupyter kernel and its own build of the Cython modules.
"""

import argparse
import hashlib
import json
import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from toolchain import compiler, require_compiler

if sys.version_info >= (3, 11):
    import tomllib
else:
    from pip._vendor import tomli as tomllib

ROOT = Path(__file__).resolve().parent.parent
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
EXTRAS = PYPROJECT["project"]["optional-dependencies"]


def run(*command, cwd=ROOT, **variables):
    """Run a step. If it fails it has said why, so stop without a traceback."""
    if status := subprocess.call(command, cwd=cwd, env=os.environ | variables):
        sys.exit(status)


def create(folder):
    """Make a virtual environment unless it is complete, and return its site-packages."""
    if not (folder / "bin/pip").exists():
        print(f"Making {folder}", file=sys.stderr)
        venv.create(folder, symlinks=True, with_pip=True)
    return next(folder.glob("lib/*/site-packages"))


def install(folder, name, requirements):
    stamp = folder / f"installed-{name}"
    if not stamp.exists() or stamp.read_text() != repr(requirements):
        print("Installing", ", ".join(requirements), file=sys.stderr)
        run(folder / "bin/python", "-m", "pip", "install", "--quiet", "--prefer-binary", *requirements)
        stamp.write_text(repr(requirements))


def sage_environment():
    identity = hashlib.sha256(f"{sys.prefix} {sys.version} {ROOT}".encode()).hexdigest()[:8]
    folder = ROOT / "build" / f"env-{identity}"
    packages = create(folder)
    # Python reads these in alphabetical order, so the checkout wins over a sage_hn installed in the Sage.
    (packages / "checkout.pth").write_text(f"{ROOT}\nimport kernel_finder\n")
    shutil.copy(ROOT / "tools/kernel_finder.py", packages)
    # --system-site-packages would miss a Sage that is itself in a virtual environment.
    sites = [path for path in sys.path if path in (site.getusersitepackages(), *site.getsitepackages())]
    # The bare path lets pip hide the folder from an isolated build; addsitedir runs the folder's own .pth files.
    (packages / "sage.pth").write_text("".join(f"{path}\nimport site; site.addsitedir({path!r})\n" for path in sites))
    return folder


def activate(folder):
    """Put the environment first for the shell and for Jupyter, with a Sage kernel that starts in it."""
    kernel = folder / "share/jupyter/kernels/sagemath"
    kernel.mkdir(parents=True, exist_ok=True)
    start = [str(folder / "bin/python"), "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
    quiet_debugger = {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}
    specification = {"argv": start, "env": quiet_debugger, "display_name": "SageMath", "language": "sage"}
    (kernel / "kernel.json").write_text(json.dumps(specification))
    for variable, part in [("PATH", "bin"), ("JUPYTER_PATH", "share/jupyter"), ("JUPYTER_CONFIG_PATH", "etc/jupyter")]:
        paths = [str(folder / part), os.path.join(sys.prefix, part), os.environ.get(variable)]
        os.environ[variable] = os.pathsep.join(filter(None, paths))


def build(folder, name, *options, **variables):
    places = ["--build-lib", folder / name, "--build-temp", folder / name / "objects"]
    # Older build tools warn about themselves, and this runs before every target.
    run(folder / "bin/python", "-W", "ignore", "setup.py", "--quiet", "build_ext", *places, *options, **variables)
    os.environ["SAGE_HN_BUILD"] = name


def build_sanitized(folder):
    # Sage's C++ libraries throw exceptions, which the sanitizer follows only if libstdc++ is loaded with it.
    asks = [[*compiler(), f"-print-file-name={name}"] for name in ("libasan.so", "libstdc++.so")]
    libraries = [subprocess.check_output(ask, text=True).strip() for ask in asks]
    if not all(map(os.path.isabs, libraries)):
        sys.exit("AddressSanitizer needs GCC's libasan and libstdc++ (on Debian: apt install build-essential)")
    flags = f"{sysconfig.get_config_var('CFLAGS')} -fsanitize=address -fno-omit-frame-pointer"
    build(folder, "sanitized", "--debug", CFLAGS=flags, LDFLAGS="-fsanitize=address")
    os.environ["LD_PRELOAD"] = " ".join(libraries)
    # Sage frees little at exit, and a failed allocation must stay a MemoryError.
    memory = "detect_leaks=0:allocator_may_return_null=1"
    # cysignals fails to import if these signals already have a handler.
    os.environ["ASAN_OPTIONS"] = f"{memory}:handle_segv=0:handle_sigbus=0:handle_sigfpe=0"
    # Python's own pools have no red zones.
    os.environ["PYTHONMALLOC"] = "malloc"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheels", action="store_true", help="use passagemath, installed in .venv-sage")
    parser.add_argument("--extra", choices=EXTRAS, help="install this extra of pyproject.toml first")
    parser.add_argument("--kernel", choices=["plain", "sanitized", "none"], default="plain", help="the build to use")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    if options.kernel != "none":
        require_compiler()
    if options.wheels:
        if sys.version_info < (3, 11):
            sys.exit("No Sage was found, and passagemath needs Python 3.11 or later: set SAGE or PYTHON")
        wheels = ROOT / ".venv-sage"
        create(wheels)
        install(wheels, "passagemath", EXTRAS["passagemath"])
        sys.argv.remove("--wheels")
        os.execv(wheels / "bin/sage", [wheels / "bin/sage", "-python", *sys.argv])
    folder = sage_environment()
    activate(folder)
    install(folder, "build", PYPROJECT["build-system"]["requires"])
    install(folder, "dependencies", PYPROJECT["project"]["dependencies"])
    if options.extra:
        install(folder, options.extra, EXTRAS[options.extra])
    if options.kernel == "plain":
        build(folder, "kernel")
    elif options.kernel == "sanitized":
        build_sanitized(folder)
    os.execvp(options.command[0], options.command)


if __name__ == "__main__":
    main()
