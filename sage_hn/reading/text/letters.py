"""What the names in a formula stand for.

A name is a generator of the field or a variable. Digits straight after a letter
are an exponent in Singular's short form, ``y2-x5``, and an index in
``x1^2 - x2^5``. One reading holds for the whole text, and a text that fits
neither is refused.
"""

import re
import string
import warnings
from typing import Any

from sage_hn.reading.text.tokens import Source, Token

_NUMBERED = re.compile(r"([A-Za-z]+)([0-9]+)")


def generators(field: Any) -> dict[str, Any]:
    """Return the generators of the field over its prime field, by name."""
    found: dict[str, Any] = {}
    level = field
    while not level.is_prime_field() and level.base_ring() is not level:
        found.setdefault(level.variable_name(), field(level.gen()))
        level = level.base_ring()
    return found


def generator_hint(constants: dict[str, Any]) -> str:
    """Say what the generator is called, since a stray letter is often meant for it."""
    if not constants:
        return "the field has no named generator"
    return f"the generator of the field is named {' and '.join(constants)}"


def _digits_are_indices(variables: set[str], has_powers: bool) -> bool:
    matches = [match for name in variables if (match := _NUMBERED.fullmatch(name))]
    if not matches or len(matches) < len(variables):
        return False
    # The short form never writes the exponent 0 or 1.
    small = [match[2] in ("0", "1") for match in matches]
    one_letter = len({match[1] for match in matches}) == 1
    return all(small) or (one_letter and len(matches) > 1 and (has_powers or any(small)))


def _ambiguous(source: Source, token: Token, letter: str, digits: str) -> ValueError:
    digits = digits[:20]
    return source.error(
        token, f"{letter}{digits} is ambiguous; write {letter}^{digits} for a power or {letter}_{digits} for a name"
    )


def _unnamed(names: set[str], constants: dict[str, Any], known: tuple[str, ...]) -> dict[str, str]:
    """The variables that Magma's ``$.1``, ``$.2`` and so on stand for."""
    numbers = {name: int(name[2:12]) for name in names if name[0] == "$"}
    if "$.1" in numbers and constants and not names & constants.keys():
        warnings.warn("$.1 is read as the first coordinate, though Magma may write a generator so too", stacklevel=2)
    letters = known or "xyz"
    is_short = max(numbers.values(), default=0) <= len(letters)
    return {name: letters[n - 1] if is_short else f"x_{n}" for name, n in numbers.items()}


def resolve(source: Source, constants: dict[str, Any], known: tuple[str, ...]) -> tuple[list[Token], list[str]]:
    """Return the tokens with the short form written out as powers, and the variables in their order.

    A text about a given curve may use only its ``known`` variables, in either case.
    """
    spellings = {name.swapcase(): name for name in known}
    # LaTeX writes the generator z3 as z_{3}.
    spellings |= {re.sub(r"(?<=[A-Za-z])(?=[0-9]+$)", "_", name): name for name in (*known, *constants)}
    spellings |= {name: name for name in (*known, *constants)}
    names = {token.text for token in source.tokens if token.kind == "name"}
    spellings |= _unnamed(names, constants, known)
    others = names - spellings.keys()
    variables = {name for name in others if name.rstrip(string.digits) not in constants}
    has_powers = any(token.kind in ("^", "superscript") for token in source.tokens)
    short = {name for name in others if _NUMBERED.fullmatch(name)}
    if _digits_are_indices(variables, has_powers):
        short -= variables
    one_letter = len(variables) > 1 and variables <= short and len({name[0] for name in variables}) == 1

    tokens = []
    found: list[str] = []
    for token in source.tokens:
        if token.kind != "name":
            tokens.append(token)
            continue
        name, digits = spellings.get(token.text, token.text), ""
        if short and (match := _NUMBERED.fullmatch(token.text)):
            if token.text in constants:
                raise source.error(
                    token, f"{name} is both the generator and a power in short form; write powers with ^"
                )
            if token.text in short:
                name, digits = match.groups()
                if has_powers or one_letter or source.is_latex or digits == "1" or digits[0] == "0":
                    raise _ambiguous(source, token, name, digits)
                name = spellings.get(name, name)
        if name not in constants and name not in found:
            found.append(name)
            if known and name not in known:
                cause = f"{token.text[:20]} is not among the curve's variables, {', '.join(known)}"
                raise source.error(token, f"{cause}; {generator_hint(constants)}")
            if not known and len(name.rstrip(string.digits + "_")) > 1:
                raise source.error(token, f"{name[:20]} is not known; {generator_hint(constants)}")
            if not known and len(found) > 3:
                listed = ", ".join(name[:20] for name in found)
                raise source.error(token, f"more than three variables occur ({listed}); {generator_hint(constants)}")
        tokens.append(token if name == token.text else Token("name", name, token.offset))
        if digits:
            tokens.append(Token("superscript", digits, token.offset))
    if source.arguments and not known:
        if unlisted := [name for name in found if name not in source.arguments]:
            raise ValueError(f"{unlisted[0][:20]} is not an argument of the left side; {generator_hint(constants)}")
        if len(set(source.arguments) - constants.keys()) != len(source.arguments) or len(source.arguments) > 3:
            raise ValueError("the arguments of the left side must be two or three different variables")
        return tokens, source.arguments
    return tokens, sorted(found, key=lambda name: (name[0].lower(), len(name), name))


def system_variables(sources: list[Source], constants: dict[str, Any]) -> tuple[str, ...]:
    """Return the variables of several equations, where digits are always indices: x, y, z, then by letter and index."""
    names = {token.text for source in sources for token in source.tokens if token.kind == "name"} - constants.keys()

    def position(name: str) -> tuple[Any, ...]:
        letter = name.rstrip(string.digits + "_")
        return letter.lower() not in ("x", "y", "z"), letter, len(name), name

    return tuple(sorted((name.replace("$.", "x_") for name in names), key=position))


def _stray_letter(variables: list[str], constants: dict[str, Any]) -> str | None:
    """A letter beside x, y or z that is more likely meant as a constant than as a coordinate."""
    others = [name for name in variables if name.lower() not in ("x", "y", "z")]
    if len(others) != 1 or len(variables) == 1:
        return None
    (name,) = others
    if len(variables) == 2:
        return name if name == "a" and constants else None
    return None if name.upper() in ("H", "T", "U", "V", "W") and (name.isupper() or not constants) else name


def completed(variables: list[str], is_form: bool, constants: dict[str, Any], known: tuple[str, ...]) -> list[str]:
    """Return the variables of the plane, of which the equation may use only some. A curve may have ``known`` ones."""
    if known:
        return list(known if known[2] in variables else known[:2])
    if stray := _stray_letter(variables, constants):
        raise ValueError(
            f"{stray} could be a coordinate or a constant; name the coordinates x, y and z, "
            f"and note that {generator_hint(constants)}"
        )
    for standard in (["x", "y"], ["X", "Y"], ["x", "y", "z"], ["X", "Y", "Z"], ["u", "v"], ["s", "t"]):
        if set(variables) <= set(standard) and (is_form or len(standard) == 2):
            if clash := constants.keys() & standard:
                raise ValueError(f"{min(clash)} names the generator of the field and a coordinate; rename one of them")
            return standard
    if len(variables) == 1:
        raise ValueError(
            f"the only variable is {variables[0]}, so the other coordinate is unknown; write the equation in x and y "
            f"({generator_hint(constants)})"
        )
    return sorted(variables, key=lambda name: name.lower() not in ("x", "y")) if len(variables) == 3 else variables
