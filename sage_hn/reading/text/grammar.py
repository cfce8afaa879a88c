r"""The grammar of a formula, read by recursive descent and expanded on the way.

::

    equation = sum ["=" sum]
    sum      = product {("+" | "-") product}
    product  = signs power {("*" | "/") signs power | power}
    power    = atom [superscript | "^" signs (number | "(" sum ")")]
    atom     = number | name | "(" sum ")" | "\frac" "(" sum ")" "(" sum ")"

Exponents are computed over the rationals, whatever the field. What fits the
grammar but has two customary readings, such as ``1/2x``, is refused.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_hn.reading.text.letters import resolve
from sage_hn.reading.text.terms import Algebra, Budget, Quotients, Terms
from sage_hn.reading.text.tokens import Source, Token

Result = TypeVar("Result")

_ATOMS = ("number", "name", "(", "fraction")
_POWERS = ("^", "superscript")


class Parser:
    """Reads one source over a field, whose generators are the ``constants``, in an algebra of this ``kind``."""

    def __init__(
        self, source: Source, field: Any, constants: dict[str, Any], known: tuple[str, ...], kind: Any
    ) -> None:
        self.source, self.constants, self.known = source, constants, known
        self.tokens, self.variables = resolve(source, constants, known)
        self.index = 0
        self.token = self.tokens[0]
        # In Singular's short form, which has powers that the text did not have as tokens, 1/2x is (1/2)*x.
        self.is_singular = source.is_singular or len(self.tokens) > len(source.tokens)
        budget = Budget(field, len(self.tokens))
        self.algebra = kind(field, budget, max(len(self.variables), 3))
        self.rationals = Algebra(QQ, budget)
        self.values = {name: self.algebra.constant(value) for name, value in constants.items()}
        self.values |= {name: self.algebra.variable(i) for i, name in enumerate(self.variables)}

    def equation(self) -> Terms:
        """Read the whole source, and return the left side minus the right side."""
        total = self._outer_sum()
        if self.token.kind == "=":
            sign = self._advance()
            self._at(sign, self.algebra.add, total, self._outer_sum(), True)
        self._expect("end", "the end of the equation")
        return total

    def coordinates(self) -> tuple[list[Terms], list[Token]]:
        """Read the whole source as a list, in brackets or not, and return its items and its separators."""
        first = next((i for i, token in enumerate(self.tokens) if token.kind in (",", ":")), 0)
        kinds = [token.kind for token in self.tokens[:first]]
        is_enclosed = self.token.kind == "(" and kinds.count("(") > kinds.count(")")
        if is_enclosed:
            self._advance()
        items, separators = [self._outer_sum()], []
        while self.token.kind in (",", ":"):
            separators.append(self._advance())
            items.append(self._outer_sum())
        if is_enclosed:
            self._expect(")", "a closing bracket")
        self._expect("end", "the end of the point")
        return items, separators

    def _advance(self) -> Token:
        token = self.token
        self.index += 1
        self.token = self.tokens[self.index]
        return token

    def _unexpected(self, wanted: str) -> ValueError:
        found = "the text ends" if self.token.kind == "end" else f"found {self.token.text[:20]!r}"
        return self.source.error(self.token, f"expected {wanted}, but {found}")

    def _expect(self, kind: str, wanted: str) -> None:
        if self.token.kind != kind:
            raise self._unexpected(wanted)
        if kind != "end":
            self._advance()

    def _at(self, token: Token, operation: Callable[..., Result], *arguments: Any) -> Result:
        """Do the arithmetic, and blame the token if it passes a limit."""
        try:
            return operation(*arguments)
        except ValueError as error:
            raise self.source.error(token, str(error)) from None

    def _outer_sum(self) -> Terms:
        try:
            return self._sum(self.algebra)
        except RecursionError:
            raise self.source.error(self.token, "the brackets are nested too deeply for Python's stack") from None

    def _sum(self, algebra: Algebra | Quotients) -> Terms:
        total: Terms = {}
        while True:
            start = self.token
            self._at(start, algebra.add, total, *self._product(algebra))
            if self.token.kind not in ("+", "-"):
                return total

    def _signs(self) -> bool:
        """Read any signs, and tell whether they negate."""
        negate = False
        while self.token.kind in ("+", "-"):
            sign = self._advance()
            if sign.kind == "-":
                negate = not negate
                if self.token.kind == "-" and self.source.breaks_line(sign, self.token):
                    raise self.source.error(self.token, "a minus sign repeated after a line break is ambiguous")
        return negate

    def _product(self, algebra: Algebra | Quotients) -> tuple[Terms, bool]:
        """Read a product with the signs before it, and return it and whether to negate it."""
        negate = self._signs()
        value = self._power(algebra)
        last = "*"
        while True:
            token = self.token
            if token.kind in ("*", "/"):
                last = self._advance().kind
                negate ^= self._signs()
            elif token.kind in _ATOMS:
                before = [earlier.kind for earlier in self.tokens[max(self.index - 4, 0) : self.index]]
                if self.is_singular and before[-3:] == ["number", "/", "number"] and before[0] not in ("^", "/"):
                    last = "*"
                self._check_juxtaposition(last)
            else:
                return value, negate
            start = self.token
            factor = self._power(algebra)
            if token.kind == "/":
                factor = self._inverse(algebra, factor, start)
            value = self._at(start, algebra.product, value, factor)

    def _check_juxtaposition(self, last_operator: str) -> None:
        token, before = self.token, self.tokens[self.index - 1]
        ahead = [token.kind for token in self.tokens[self.index : self.index + 3]]
        is_exponent = self.index > 1 and self.tokens[self.index - 2].kind == "^"
        if last_operator == "/":
            cause = "a product after / is ambiguous; write (1/2)*x or 1/(2*x)"
        elif token.kind == "number":
            cause = "an operator is missing before this number; write * or ^"
        elif token.kind == "fraction" and before.kind == "number" and not is_exponent:
            cause = "a number before a fraction is ambiguous; write * or +"
        elif before.kind == "name" and ahead == ["(", "number", ")"]:
            cause = "a number in brackets after a letter is ambiguous; write x*2, x^2 or x_2"
        elif self.source.breaks_line(before, token):
            cause = "an operator is missing at the line break; between two polynomials, write a comma"
        else:
            return
        raise self.source.error(token, cause)

    def _inverse(self, algebra: Algebra | Quotients, value: Terms, token: Token) -> Terms:
        if not value:
            where = f" in characteristic {algebra.field.characteristic()}" if algebra.is_finite else ""
            raise self.source.error(token, f"division by zero{where}")
        if max(value) and not algebra.has_quotients:
            raise self.source.error(token, "a polynomial cannot divide by a variable; clear the denominators")
        return self._at(token, algebra.power, value, -1)

    def _power(self, algebra: Algebra | Quotients) -> Terms:
        start = self.token
        if start.kind == "number" and algebra is not self.rationals and self.tokens[self.index + 1].kind in _POWERS:
            # A power of a numeral is a rational number, with the same limits over every field.
            number = self._power(self.rationals).get(0, QQ.zero())
            inverse = self._inverse(algebra, algebra.constant(number.denominator()), start)
            return self._at(start, algebra.product, algebra.constant(number.numerator()), inverse)
        base = self._atom(algebra)
        if self.token.kind not in _POWERS:
            return base
        sign = self.token
        exponent = self._exponent()
        if self.token.kind in _POWERS:
            raise self.source.error(self.token, "a power of a power is ambiguous; write (x^2)^3 or x^(2^3)")
        if exponent < 0:
            base = self._inverse(algebra, base, sign)
        return self._at(sign, algebra.power, base, abs(exponent))

    def _exponent(self) -> int:
        sign = self._advance()
        if sign.kind == "superscript":
            return int(Integer(sign.text, 10))
        negate = self._signs()
        token = self.token
        if token.kind == "number":
            if len(token.text) > 1 and self.source.is_latex and sign.text == "^":
                digits = token.text[:20]
                raise self.source.error(token, f"LaTeX raises only the first digit of ^{digits}; write ^{{{digits}}}")
            exponent = int(Integer(self._advance().text, 10))
        else:
            value = self._group(self.rationals, "an integer exponent").get(0, QQ.zero())
            if value.denominator() != 1:
                raise self.source.error(token, "an exponent must be an integer")
            exponent = int(value)
        return -exponent if negate else exponent

    def _group(self, algebra: Algebra | Quotients, wanted: str) -> Terms:
        self._expect("(", wanted)
        value = self._sum(algebra)
        self._expect(")", "a closing bracket")
        return value

    def _atom(self, algebra: Algebra | Quotients) -> Terms:
        token = self.token
        if token.kind == "name":
            if algebra is self.rationals:
                raise self.source.error(token, "an exponent must be an integer")
            return self.values[self._advance().text]
        if token.kind == "number":
            self._advance()
            if algebra is self.rationals:
                return algebra.constant(Integer(token.text, 10))
            if token.text not in self.values:
                self.values[token.text] = algebra.constant(Integer(token.text, 10))
            return self.values[token.text]
        if token.kind == "fraction":
            self._advance()
            numerator = self._group(algebra, "a numerator in braces")
            start = self.token
            inverse = self._inverse(algebra, self._group(algebra, "a denominator in braces"), start)
            return self._at(token, algebra.product, numerator, inverse)
        return self._group(algebra, "a number, a letter or a bracket")
