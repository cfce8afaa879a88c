"""Long work cut into jobs, which run here or on an executor, with the same results in the same order.

A job is a tuple: a function of some module, and its arguments. They must pickle, and
hold no object of Sage's. A job that draws at random takes its seed as an argument.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from sage_hn.support.display import excerpt
from sage_hn.support.progress import Progress
from sage_hn.support.threads import in_parallel, usable_threads

Job = tuple[Any, ...]
#: How many jobs wait on an executor, and how many a thread takes between two reports.
SUBMITTED, PER_THREAD = 256, 4


def checked_executor(executor: Any) -> Any:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TypeError(f"the executor must be one of concurrent.futures or a Dask client, not {excerpt(executor)}")
    return executor


def _run(job: Job) -> Any:
    return job[0](*job[1:])


def _here(jobs: Iterator[Job], threads: bool) -> Any:
    while batch := list(islice(jobs, PER_THREAD * usable_threads() if threads else 1)):
        yield from in_parallel(_run, batch)


def _elsewhere(jobs: Iterator[Job], executor: Any) -> Any:
    futures: deque[Any] = deque()
    try:
        while True:
            futures.extend(executor.submit(*job) for job in islice(jobs, SUBMITTED - len(futures)))
            if not futures:
                return
            yield futures[0].result()
            futures.popleft()
    finally:
        for future in futures:
            future.cancel()


def results(label: str, jobs: Iterable[Job], count: int, executor: Any = None, threads: bool = True) -> Iterator[Any]:
    """The results of about ``count`` jobs, under a progress bar. Leaving the loop cancels the rest.

    The jobs are drawn as needed, in the caller's thread. Without an executor they
    share the cores, unless ``threads`` is false, as it must be over a boxed field.
    """
    source = _here(iter(jobs), threads) if checked_executor(executor) is None else _elsewhere(iter(jobs), executor)
    with Progress(label, count) as progress, closing(source):
        for done, result in enumerate(source, 1):
            progress.update(done)
            yield result
