"""Several formulas in one text. It is cut only where no single formula could go on."""

from itertools import accumulate

from sage_hn.reading.text.tokens import Source, Token

_DEPTHS = {"(": 1, ")": -1}
_ENDS = ("number", "name", "superscript", ")", "edge")


def _depths(tokens: list[Token]) -> list[int]:
    """That after each token."""
    return list(accumulate(_DEPTHS.get(token.kind, 0) for token in tokens))


def _line_cuts(source: Source, tokens: list[Token]) -> list[int]:
    """Between two equals signs, the one line break that is not inside a formula.

    A line that starts with a sign may continue the last one, so it counts only if there is no other.
    """
    cuts: list[int] = []
    breaks: list[Token] | None = None
    for before, token, depth in zip(tokens, tokens[1:], _depths(tokens)):
        if token.kind == "=" and not depth:
            found = [first for first in breaks or [] if first.kind not in ("+", "-", "*", "/")] or breaks or []
            cuts += [found[0].offset] if len(found) == 1 else []
            breaks = []
        elif breaks is not None and not depth and before.kind in _ENDS and source.breaks_line(before, token):
            breaks.append(token)
    return cuts


def formulas(source: Source) -> list[str]:
    """The items of a list, in brackets or not, which commas, semicolons or the lines of equations part."""
    tokens, start, stop = source.tokens[:-1], 0, len(source.written)
    if len(tokens) > 2 and all(_depths(tokens)[:-1]):
        tokens, start, stop = tokens[1:-1], tokens[1].offset, tokens[-1].offset
    marks = [k for k, depth in enumerate(_depths(tokens)) if not depth and tokens[k].text in (",", ";")]
    items = []
    for before, after in zip([-1, *marks], [*marks, len(tokens)]):
        first = tokens[before].offset + 1 if before >= 0 else start
        last = tokens[after].offset if after < len(tokens) else stop
        cuts = [first, *_line_cuts(source, tokens[before + 1 : after]), last]
        items += [source.written[a:b] for a, b in zip(cuts, cuts[1:])]
    return items
