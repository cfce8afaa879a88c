"""Fields as plain data, which every supported Sage can read back."""

from typing import Any

from sage.all import GF, QQ, CyclotomicField, NumberField, PolynomialRing, QuadraticField

from sage_hn.fields.contexts import arithmetic, from_keys, keys, prime_arithmetic
from sage_hn.fields.extensions import Extension

IMPLEMENTATIONS = {
    "FiniteField_givaro": "givaro",
    "FiniteField_ntl_gf2e": "ntl",
    "FiniteField_pari_ffelt": "pari_ffelt",
}


def describe_field(field: Any) -> tuple[Any, ...]:
    """Data from which ``described_field`` gets the very same parent."""
    if field is QQ:
        return ("rational",)
    name = field.variable_name()
    if field.characteristic():
        p = int(field.characteristic())
        if field.degree() == 1:
            return ("prime", p)
        modulus = tuple(int(c) for c in field.modulus().list())
        implementation = IMPLEMENTATIONS[type(field).__name__.removesuffix("_with_category")]
        candidates = [("finite", p, modulus, name, choice) for choice in (None, implementation)]
        if getattr(field, "_prefix", None):
            candidates.insert(0, ("lattice", p, modulus, field._prefix))
        if field.order() < 2**64:
            candidates.insert(0, ("conway", p, modulus, name))
        return _first_that_fits(field, candidates, candidates[-1])
    if not field.is_absolute():
        return ("sage", field)
    modulus = tuple(str(c) for c in field.polynomial().list())
    candidates = [("number", modulus, field.polynomial().variable_name(), name)]
    if hasattr(field, "_n"):
        candidates.insert(0, ("cyclotomic", int(field._n()), name))
    if len(modulus) == 3:
        candidates.append(("quadratic", str(-field.polynomial()[0]), name))
    return _first_that_fits(field, candidates, ("sage", field))


def _first_that_fits(field: Any, candidates: list[Any], otherwise: tuple[Any, ...]) -> tuple[Any, ...]:
    for candidate in candidates:
        try:
            if described_field(candidate) is field:
                return candidate
        except ValueError:
            continue
    return otherwise


def described_field(description: tuple[Any, ...]) -> Any:
    match description:
        case ("rational",):
            return QQ
        case ("prime", p):
            return GF(p)
        case ("finite", p, modulus, name, implementation):
            return GF(p ** (len(modulus) - 1), name, list(modulus), None, implementation)
        case ("conway" | "lattice" as kind, p, modulus, name):
            order = p ** (len(modulus) - 1)
            field = GF(order, name) if kind == "conway" else GF(order, prefix=name)
            if tuple(int(c) for c in field.modulus().list()) == modulus:
                return field
            # This Sage has another default modulus, and the saved one is what counts.
            return GF(order, field.variable_name(), list(modulus))
        case ("number", modulus, variable, name):
            return NumberField(PolynomialRing(QQ, variable)([QQ(c) for c in modulus]), name)
        case ("cyclotomic", n, name):
            return CyclotomicField(n, name)
        case ("quadratic", square, name):
            return QuadraticField(QQ(square), name)
        case ("sage", field):
            return field
    raise ValueError(f"unknown description of a field: {description!r}")


def describe_extension(extension: Extension) -> tuple[Any, ...]:
    base = describe_field(extension.base.field)
    if extension.matrix is None:
        return (base,)
    return base, describe_field(extension.top.field), keys(prime_arithmetic(extension.base), extension.matrix.ravel())


def described_extension(description: tuple[Any, ...]) -> Extension:
    base = arithmetic(described_field(description[0]))
    if len(description) == 1:
        return Extension(base)
    matrix = from_keys(prime_arithmetic(base), description[2]).reshape(base.degree, -1)
    return Extension(base, arithmetic(described_field(description[1])), matrix)
