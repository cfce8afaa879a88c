"""Plane curves through symbolic Hamburger-Noether expansions.

The names below, and the public methods of the objects that they return, are the
whole interface. The subpackages are internal.

EXAMPLES::

    sage: from sage_hn import PlaneCurve
    sage: PlaneCurve("y^8 + y = x^10 + x^3", GF(8)).genus()
    14
"""

import sys

__version__ = "0.1.0"

# ``python -m sage_hn`` runs this file before ``__main__``.
if sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] in ("sage_hn", "-msage_hn"):
    import _sage_hn_command

    _sage_hn_command.starting()

# Sage's modules import each other in a circle unless sage.all comes first. The others are
# modules that every computation needs, and that Sage and NumPy would load in the middle of one.
import numpy.ma
import numpy.random  # noqa: F401
import sage.all
import sage.coding.information_set_decoder
import sage.libs.pari.convert_sage  # noqa: F401

from sage_hn import catalog, limits
from sage_hn.codes import list_decoder  # noqa: F401  (registers the decoder)
from sage_hn.codes.ag_codes import DifferentialAGCode, EvaluationAGCode, ImprovedAGCode, OnePointAGCode
from sage_hn.codes.simulation import simulate
from sage_hn.codes.subcodes import CartierCode
from sage_hn.codes.table import code_table
from sage_hn.crosscheck import cross_check
from sage_hn.curves.adjoint_space import AdjointSpace
from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.semigroups.numerical import NumericalSemigroup
from sage_hn.singularities.expansion import HNExpansion, hn_expansions
from sage_hn.singularities.forest import ResolutionForest

__all__ = [
    "AdjointSpace",
    "CartierCode",
    "DifferentialAGCode",
    "EvaluationAGCode",
    "HNExpansion",
    "ImprovedAGCode",
    "NumericalSemigroup",
    "OnePointAGCode",
    "PlaneCurve",
    "ResolutionForest",
    "catalog",
    "cross_check",
    "code_table",
    "hn_expansions",
    "limits",
    "simulate",
]


def __dir__() -> list[str]:
    return __all__
