"""All that a curve and its function field both offer."""

from sage_hn.curves.divisor_classes import DivisorClassMethods
from sage_hn.curves.field_methods import FieldMethods
from sage_hn.curves.integral import IntegralMethods
from sage_hn.curves.linear_series import LinearSeriesMethods
from sage_hn.curves.morphisms import MorphismMethods
from sage_hn.curves.pole_orders import PoleOrderMethods
from sage_hn.curves.zeta import ZetaMethods


class SharedMethods(
    FieldMethods,
    ZetaMethods,
    LinearSeriesMethods,
    DivisorClassMethods,
    MorphismMethods,
    IntegralMethods,
    PoleOrderMethods,
):
    """One base for each subject."""
