"""The formula inside a statement that was copied from a program or its session.

Prompts, comments and the name that the formula is assigned to become spaces, so
that every character keeps its offset. Where a backslash and a line break cut a
number in two, they become ``SEAM``, which a token may hold.
"""

import re
from collections.abc import Collection

SEAM = "\ue000"

_LINE_START = r"(?<![^\r\n])[ \t]*"
_PROMPT = re.compile(
    rf"{_LINE_START}(?:>+|sage:|\.{{4}}:|(?:julia|gap|gp ?)>|\?(?= )|In ?\[[0-9]+\]:=?|i[0-9]+ :(?= ))"
)
_COMMENT = re.compile(r"#[^\r\n]*|/\*.*?(?:\*/|\Z)|(?:(?<![^\s;])//|(?<=[^\s;])//(?=\s))[^\r\n]*", re.DOTALL)
_CONTINUATION = re.compile(r"(?<!\\)\\[ \t]*(?:\r\n?|\n)[ \t]*")
_NAME = r"[A-Za-z][A-Za-z0-9_]*"
_HEAD = re.compile(
    rf"""\s*(?:
        (?P<singular>poly\s+{_NAME}\s*=)
      | {_NAME}\s*[(\[](?P<arguments>\s*{_NAME}\s*(?:,\s*{_NAME}\s*)+)[)\]]\s*:?=(?!=)
      | {_NAME}\s*:=? | %[0-9]+\s*=
      | (?P<name>[fgpqCFGPQ](?:_?[0-9]+)?|eq[0-9]*|[A-Wa-w]{{3}}[A-Wa-w0-9_]*)\s*=(?!=)
    )""",
    re.VERBOSE,
)
_DECLARATION = re.compile(rf"\s*(?:ring\s+{_NAME}\s*=|{_NAME}\.?<)")
_IDEAL = re.compile(rf"\s*(?:ideal\s+{_NAME}\s*=|(?:{_NAME}\s*:?=\s*)?[Ii]deal\s*\()")


def _blank(text: str) -> str:
    return re.sub(r"[^\r\n]", " ", text)


def without_asides(text: str, words: Collection[str]) -> str:
    """Blank the prompts, the comments and the marks that continue a line."""

    def comment(match: re.Match[str]) -> str:
        found, start = match[0], match.start()
        if found.startswith("/*") and not found.endswith("*/"):
            return found
        if found.startswith("//"):
            # Julia divides with this sign. After a formula, it starts a comment only if prose follows.
            before = text[max(text.rfind("\n", 0, start), text.rfind("\r", 0, start), 0) : start].strip()
            is_prose = set(re.findall("[A-Za-z]{3,}", found)) - set(words) and not re.match(r"//\s*[0-9(]", found)
            if before and not before.endswith(";") and not is_prose:
                return found
        return _blank(found)

    def continuation(match: re.Match[str]) -> str:
        is_inside = text[match.start() - 1 : match.start()].isalnum() and text[match.end() : match.end() + 1].isdigit()
        return (SEAM if is_inside else " ") * len(match[0])

    text = _PROMPT.sub(lambda match: _blank(match[0]), text)
    text = _COMMENT.sub(comment, text)
    return _CONTINUATION.sub(continuation, text)


def without_head(text: str, words: Collection[str]) -> tuple[str, list[str], bool]:
    """Blank what names the formula. Also return the variables that it lists, and whether it is Singular's."""
    if _DECLARATION.match(text):
        raise ValueError("the text declares a ring; keep only the equation, and give the field apart from it")
    if _IDEAL.match(text):
        raise ValueError("the text declares an ideal; keep only its generators, parted by commas and with ^ for powers")
    head = _HEAD.match(text)
    if head is None:
        return text, [], False
    rest = text[head.end() :]
    if name := head["name"]:
        # Such a left side is a name only if it can be neither a coordinate nor a constant.
        letters = set(re.findall("[A-Za-z]", rest))
        has_coordinates = {"x", "y"} <= letters or {"X", "Y"} <= letters or re.search(r"\$\.|x\[", rest)
        if not has_coordinates or name in letters or any(name.startswith(word) for word in words):
            return text, [], False
    arguments = [argument.rstrip("_") for argument in re.findall(_NAME, head["arguments"] or "")]
    return _blank(head[0]) + rest, arguments, head["singular"] is not None
