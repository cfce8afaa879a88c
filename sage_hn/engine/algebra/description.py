"""Fields as plain data, which every supported Sage can read back."""

from typing import Any

from sage.all import GF, QQ, CyclotomicField, NumberField, PolynomialRing, QuadraticField

from sage_hn.engine.algebra.extensions import Extension
from sage_hn.engine.algebra.fields import arithmetic, from_keys, keys, prime_arithmetic

#: Sage keeps apart fields that were made with different checks, or with another way to hold or print elements.
CHECKS = [(), ("proof",), ("check_irreducible",), ("proof", "check_irreducible")]
IMPLEMENTATIONS = {
    "FiniteField_givaro": "givaro",
    "FiniteField_ntl_gf2e": "ntl",
    "FiniteField_pari_ffelt": "pari_ffelt",
}
GIVARO_OPTIONS = [
    (("repr", printed), *cached)
    for cached in [(), (("elem_cache", False),), (("elem_cache", True),)]
    for printed in ["poly", "log", "int"]
]


def describe_field(field: Any) -> tuple[Any, ...]:
    """Data from which ``described_field`` gets the very same parent. Failing plain data, the field saves itself."""
    if field is QQ:
        return ("rational",)
    candidates = _finite_descriptions(field) if field.characteristic() else _number_field_descriptions(field)
    return next((candidate for candidate in candidates if described_field(candidate) is field), ("sage", field))


def _finite_descriptions(field: Any) -> list[tuple[Any, ...]]:
    if getattr(field, "_factory_data", [None])[0] is not GF:
        return []
    p, name = int(field.characteristic()), field.variable_name()
    modulus = tuple(int(c) for c in field.modulus().list())
    implementation = IMPLEMENTATIONS.get(type(field).__name__.removesuffix("_with_category"))
    candidates: list[tuple[Any, ...]] = []
    if field.degree() == 1:
        candidates += [("prime", p, unchecked) for unchecked in CHECKS]
    elif getattr(field, "_prefix", None):
        candidates.append(("lattice", p, modulus, field._prefix))
    if field.degree() > 1 and field.order() < 2**64:
        candidates.append(("default", p, modulus, name))
    return candidates + [
        ("finite", p, modulus, name, i, unchecked, *options)
        for options in [(), *(GIVARO_OPTIONS if implementation == "givaro" else [])]
        for unchecked in CHECKS
        for i in (None, implementation)
    ]


def _number_field_descriptions(field: Any) -> list[tuple[Any, ...]]:
    candidates: list[tuple[Any, ...]] = []
    if field.is_absolute():
        polynomial, name = field.polynomial(), field.variable_name()
        if hasattr(field, "_n"):
            candidates.append(("cyclotomic", int(field._n()), name))
        candidates.append(("number", tuple(map(str, polynomial.list())), polynomial.variable_name(), name))
        if polynomial.list()[1:] == [0, 1]:
            candidates.append(("quadratic", str(-polynomial[0]), name))
    return candidates


def described_field(description: tuple[Any, ...]) -> Any:
    match description:
        case ("rational",):
            return QQ
        case ("prime", p, unchecked):
            return GF(p, **dict.fromkeys(unchecked, False))
        case ("finite", p, modulus, name, implementation, unchecked, *options):
            order = p ** (len(modulus) - 1)
            return GF(
                order, name, list(modulus), None, implementation, **dict.fromkeys(unchecked, False), **dict(options)
            )
        case ("default" | "lattice" as kind, p, modulus, name):
            order = p ** (len(modulus) - 1)
            field = GF(order, name) if kind == "default" else GF(order, prefix=name)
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
