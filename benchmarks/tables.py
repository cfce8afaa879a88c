"""Writing reStructuredText: headings, paragraphs, tables and the figures in them."""

import textwrap
from math import log
from statistics import linear_regression


def label(system):
    return {"sage_hn": "sage_hn", "sage": "Sage"}.get(system, f"{system}.lib")


def heading(title):
    return f"{title}\n{'-' * len(title)}"


def paragraph(text):
    return textwrap.fill(" ".join(text.split()), 100, break_on_hyphens=False)


def table(header, rows):
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    rule = ["=" * width for width in widths]
    lines = [rule, header, rule, *rows, rule]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def figure(value):
    """Show a positive number to three digits, without an exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}"


def duration(result):
    if result.failure:
        return result.failure.partition(":")[0]
    text = f"{figure(result.seconds)} s" if result.seconds >= 1 else f"{figure(1000 * result.seconds)} ms"
    return f"over {text}" if result.lower_bound else text


def mebibytes(size):
    return f"{size / 2**20:,.0f} MiB"


def memory(result):
    return mebibytes(result.peak) if result.peak else ""


IN_UNITS = ["Job", "Time", "Units", "Peak memory"]


def in_units(bench, title, result, most_units, most_memory):
    """The cells under IN_UNITS. The targets go to the bench, which lists those that are missed."""
    if result.failure:
        return [title, duration(result), "", ""]
    bench.aim(f"{title}, units", result.seconds / bench.unit, most_units)
    bench.aim(f"{title}, bytes", result.peak, most_memory)
    return [title, duration(result), figure(result.seconds / bench.unit), memory(result)]


GROWTH = ["Growth", "Sizes", "Times", "Exponent of time", "Of memory"]


def exponent(points):
    return linear_regression([log(size) for size, _ in points], [log(max(value, 1e-9)) for _, value in points]).slope


def growth(bench, title, results, most_time, most_memory):
    """The cells under GROWTH, for results by their size."""
    sizes = f"{min(results):,} to {max(results):,}"
    times = f"{duration(results[min(results)])} to {duration(results[max(results)])}"
    if any(result.failure or result.lower_bound for result in results.values()):
        bench.misses.append(f"{title}: not finished")
        return [title, sizes, times, "", ""]
    cells = []
    for measure, most in [("seconds", most_time), ("added", most_memory)]:
        slope = exponent([(size, getattr(result, measure)) for size, result in results.items()])
        bench.aim(f"{title}, exponent of {measure}", slope, most)
        cells.append(f"{slope:.2f}" if most else "")
    return [title, sizes, times, *cells]
