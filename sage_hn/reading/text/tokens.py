"""The tokens of a formula in plain, Unicode or LaTeX notation.

A token is a kind, a text and an offset in the source. The kinds are ``number``,
``name``, ``superscript`` (with ASCII digits as text), ``fraction``, ``(`` and
``)`` for every shape of bracket, ``end``, and the signs ``+ - * / ^ = , :``.
A name is one letter or a known word, with the subscript or digits that follow it, or
one of Magma's unnamed variables, such as ``$.1``.
"""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from sage_hn import limits
from sage_hn.reading.text.statements import SEAM, without_asides, without_head
from sage_hn.support.guard import within_limit

_LOOKALIKES = {
    ord(character): plain
    for plain, characters in {
        "-": "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63",
        "*": "\u00b7\u00d7\u2022\u2217\u2219\u22c5",
        "/": "\u2044\u2215",
        ":": "\u2236",
        "^": "\u02c6",
        " ": "\u200b\u2060\u2062\ufeff",
    }.items()
    for character in characters
}
_SCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂₃₄₅₆₇₈₉", "0123456789-0123456789")
# By the names that LaTeX gives them.
_GREEK = {chr(n): unicodedata.name(chr(n)).split()[-1].lower().replace("lamda", "lambda") for n in range(0x3B1, 0x3CA)}
_PAIRS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
_SIGNS = {"**": "^", "==": "=", "//": "/", r"\cdot": "*", r"\times": "*", r"\colon": ":"}
_LATEX = re.compile(r"\$(?!\.[0-9])|\\[^\r\n]|[_^]\s*\{")
_TOKEN = r"""
    (?P<slashes>(?<=\s)//|//(?=\s))
  | (?P<scientific>[0-9]+[eE][-+]?[0-9]+)
  | (?P<decimal>[0-9]*\.[0-9]+)
  | (?P<number>[0-9][0-9SEAM]*)
  | (?P<member>[A-Za-z]\.[1-9](?![0-9]))
  | (?P<name>\$\.[1-9][0-9]*|(?:WORDS|[A-Za-zα-ω]|\\(?:GREEK)(?![A-Za-z]))
        (?:_[0-9]+|_\{[ ]*[0-9]+[ ]*\}|\[[0-9]+\]|[₀-₉]+|[0-9SEAM]+)?)
  | (?P<sign>\*\*|==|//|[-+*/^=,:]|\\(?:cdot|times|colon)(?![A-Za-z]))
  | (?P<space>[\s&~]+|\\[\s,;:!\\]|\\(?:q?quad|left|right|[bB]igg?[lr]?|displaystyle|nonumber)(?![A-Za-z]))
  | (?P<open>[(\[{]|\\\{)
  | (?P<close>[)\]}]|\\\})
  | (?P<superscript>⁻?[⁰¹²³⁴-⁹]+)
  | (?P<fraction>\\[dt]?frac(?![A-Za-z]))
  | (?P<edge>[$;.]|\\[()\[\]]|\\(?:begin|end)\{[a-z]+\*?\})
  | (?P<unknown>\\[A-Za-z]+|.)
""".replace("GREEK", "|".join(_GREEK.values())).replace("SEAM", SEAM)


class Token(NamedTuple):
    kind: str
    text: str
    offset: int


def _plain(text: str) -> str:
    """Replace look-alike and styled characters one for one, so that offsets stay right."""
    if text.isascii():
        return text
    table = dict(_LOOKALIKES)
    for character in set(text):
        if unicodedata.decomposition(character).startswith(("<font>", "<wide>")):
            table[ord(character)] = unicodedata.normalize("NFKC", character)[0]
    return text.translate(table)


def _name(text: str) -> str:
    """Spell a name in ASCII, with an underscore before a subscript."""
    text = _GREEK.get(text[0], text[0]) + text[1:]
    return re.sub(rf"[\\{{}}[\] {SEAM}]", "", re.sub(r"[₀-₉]+|\[", r"_\g<0>", text)).translate(_SCRIPTS)


class Source:
    """A text and its tokens, whose brackets match. ``words`` are names that are not split into letters.

    A statement may name its formula, and list the variables as that name's ``arguments``.
    """

    def __init__(self, text: str, words: Collection[str], is_statement: bool) -> None:
        within_limit("text_work", len(text), "the length of the text")
        self.written = _plain(text)
        text = without_asides(self.written, words)
        self.text, self.arguments, self.is_singular = without_head(text, words) if is_statement else (text, [], False)
        self.is_latex = _LATEX.search(self.text) is not None
        self.tokens = self._trimmed(self._scan(sorted(words, key=len, reverse=True)))

    def place(self, offset: int) -> str:
        """Describe where the offset is."""
        lines = re.split(r"\r\n?|\n", self.written[:offset])
        line = f"line {len(lines)}, " if re.search(r"[\r\n]", self.written.rstrip()) or len(lines) > 1 else ""
        near = " ".join(self.written[max(offset - 8, 0) : offset + 12].split())
        return f"at {line}column {len(lines[-1]) + 1}, near {near!r}"

    def error(self, token: Token, cause: str) -> ValueError:
        """Return the error to raise for a fault at the token."""
        return ValueError(f"{self.place(token.offset)}: {cause}")

    def breaks_line(self, first: Token, second: Token) -> bool:
        """Tell whether a line ends between the two tokens."""
        return re.search(r"[\r\n]|\\\\", self.text[first.offset : second.offset]) is not None

    def _scan(self, words: list[str]) -> list[Token]:
        pattern = _TOKEN.replace("WORDS", "|".join(map(re.escape, words)) or "(?!)")
        if "e" in words or "E" in words:
            # Then 2e+1 is an element of the field.
            pattern = pattern.replace("[eE]", "(?!)")
        tokens: list[Token] = []
        opened: list[Token] = []
        for match in re.finditer(pattern, self.text, re.VERBOSE | re.DOTALL):
            kind, text, offset = match.lastgroup or "", match.group(), match.start()
            if kind == "space":
                continue
            if kind == "sign":
                kind = _SIGNS.get(text, text)
            elif kind == "name":
                text = text if text.isascii() and text.isalnum() else _name(text)
            elif kind == "superscript":
                text = text.translate(_SCRIPTS)
            elif kind == "number":
                text = text.replace(SEAM, "")
            else:
                kind = self._checked_kind(Token(kind, text, offset), opened)
            tokens.append(Token(kind, text, offset))
        if opened:
            raise self.error(opened[-1], "this bracket is never closed")
        return tokens

    def _checked_kind(self, token: Token, opened: list[Token]) -> str:
        """Refuse what has no place in a formula, and keep the stack of open brackets."""
        if token.kind in ("decimal", "scientific"):
            raise self.error(token, "a floating-point number is not exact; write an integer or a fraction")
        if token.kind == "slashes":
            raise self.error(token, "// could divide or start a comment; write / or #")
        if token.kind == "member":
            raise self.error(token, f"{token.text} could be a coordinate or a constant; write its name")
        if token.kind == "unknown":
            raise self.error(token, f"{token.text[:20]!r} has no meaning in a polynomial")
        if token.kind == "open":
            opened.append(token)
            if len(opened) > limits.nesting:
                within_limit("nesting", len(opened), f"{self.place(token.offset)}: the depth of brackets")
            return "("
        if token.kind == "close":
            if not opened or _PAIRS[opened.pop().text] != token.text:
                raise self.error(token, "this bracket matches no opening bracket")
            return ")"
        return token.kind

    def _trimmed(self, tokens: list[Token]) -> list[Token]:
        """Drop the LaTeX delimiters around the formula and its closing punctuation, and mark the end."""
        start, stop = 0, len(tokens)
        while start < stop and tokens[start].kind == "edge" and tokens[start].text not in (".", ";"):
            start += 1
        while start < stop and tokens[stop - 1].kind in ("edge", ",", ":"):
            stop -= 1
        if start == stop:
            raise ValueError("the text holds no formula")
        if ".." in self.text[tokens[stop - 1].offset :]:
            raise self.error(tokens[stop], "the formula is cut short by an ellipsis")
        end = tokens[stop].offset if stop < len(tokens) else len(self.text.rstrip())
        return [*tokens[start:stop], Token("end", "", end)]
