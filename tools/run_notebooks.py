"""Execute every notebook with the Sage kernel, and stop at the first error. Start this through environment.py."""

import argparse
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

FOLDER = Path(__file__).resolve().parent.parent / "notebooks"
SECONDS_PER_CELL = 600


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", action="store_true", help="write the outputs into the notebooks")
    options = parser.parse_args()
    paths = sorted(FOLDER.glob("*.ipynb"))
    if not paths:
        sys.exit(f"{FOLDER} holds no notebook")
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        client = NotebookClient(notebook, kernel_name="sagemath", timeout=SECONDS_PER_CELL, record_timing=False)
        try:
            client.execute(cwd=FOLDER)
        except CellExecutionError as error:
            sys.exit(f"{path.name}: {error}")
        if options.store:
            notebook.metadata.kernelspec = {"name": "sagemath", "display_name": "SageMath", "language": "sage"}
            nbformat.write(notebook, path)
        print(f"{path.name}: ran without errors", flush=True)


if __name__ == "__main__":
    main()
