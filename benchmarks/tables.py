"""Writing reStructuredText: headings, paragraphs, tables and the figures in them."""

import textwrap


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


def spread(result):
    if result.failure or len(result.times) < 2:
        return ""
    return f"{(max(result.times) - min(result.times)) / result.seconds:.0%}"


def mebibytes(size):
    return f"{size / 2**20:,.0f} MiB"


def memory(result):
    return mebibytes(result.peak) if result.peak else ""


def verdict(met):
    return "met" if met else "**missed**"
