"""What a user is told about an equation that is not absolutely irreducible."""

from sage.all import PolynomialRing

from sage_hn.engine.algebra.polynomials import Polynomial
from sage_hn.engine.germs.resolution import RepeatedFactorError
from sage_hn.engine.kernel.interrupts import postponement
from sage_hn.engine.riemann_roch.components import SplittingError, irreducible_model, smallest_evident_factor
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.singular_locus import ReducibleError
from sage_hn.reading.equations import Equation
from sage_hn.support.display import brief, excerpt


def checked_model(equation: Equation, monic: Polynomial) -> Model:
    def shown(factor: Polynomial) -> str:
        return brief(equation.as_given(smallest_evident_factor(factor)))

    try:
        return irreducible_model(monic)
    except RepeatedFactorError as error:
        message = f"the equation has the repeated factor {shown(error.factor)}; keep each factor once"
    except ReducibleError as error:
        message = f"the curve is reducible, with the factor {shown(error.factor)}; take one factor"
    except SplittingError as error:
        message = (
            f"the curve is not absolutely irreducible: it splits over an extension of {equation.field}, "
            f"of degree {error.degree}; {_advice(equation, error)}"
        )
    raise ValueError(message)


def _advice(equation: Equation, error: SplittingError) -> str:
    if error.minimal is None:
        return "factor it there and take one factor"
    F, degree = equation.polynomial.F, max(part.degree for part in error.parts)
    field, taken = equation.field, set(equation.names)
    while field is not field.base_ring():
        field, taken = field.base_ring(), taken | set(field.variable_names())
    root = next(name for k in range(len(taken) + 1) if (name := f"t{k or ''}") not in taken)
    with postponement:
        minimal = PolynomialRing(equation.field, root)(F.box(error.minimal))
    powers = ["", f"*{root}", *(f"*{root}^{k}" for k in range(2, len(error.parts)))]
    terms = [f"({brief(equation.as_given(part, degree))}){power}" for part, power in zip(error.parts, powers) if part]
    return f"where {excerpt(minimal, str)} = 0 it has the factor {excerpt(' + '.join(terms), str)}; take one factor"
