"""The permutations of a code that come from automorphisms of its curve."""

from typing import Any

from sage.all import PermutationGroup, libgap

from sage_hn.curves.plane_curve import PlaneCurve
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey


class PermutationMethods:
    """The permutations of a code that come from automorphisms of its curve."""

    _curve: PlaneCurve
    _keys: list[PlaceKey]

    def curve_permutation_group(self) -> Any:
        """Return the group of the permutations of the coordinates by the automorphisms that fix `D` and `G`.

        The coordinates are numbered from 1, as in Sage's ``permutation_automorphism_group``, of
        which this is a subgroup.

        EXAMPLES::

            sage: from sage_hn import OnePointAGCode, PlaneCurve, catalog
            sage: code = OnePointAGCode(PlaneCurve(catalog.hermitian(3)).place((0, 1, 0)), 10)
            sage: group = code.curve_permutation_group()
            sage: group.order(), all(code.is_permutation_automorphism(s) for s in group.gens())
            (216, True)
        """
        if not hasattr(self, "_divisor"):
            raise NotImplementedError("this code is not that of a divisor, so automorphisms need not permute its words")
        automorphisms, cycle, n = self._curve.automorphism_group(), self._divisor._cycle, len(self._keys)
        # The places of D come first.
        places = automorphisms._orbits([*self._keys, *cycle])
        kept = [list(range(1, n + 1))]
        kept += [[k for k, place in enumerate(places, 1) if cycle.get(place) == m] for m in sorted(set(cycle.values()))]
        group = libgap(automorphisms._acting_on(places))
        for numbers in sorted(kept, key=len):
            group = libgap.Stabilizer(group, numbers, libgap.OnSets)
        lists = [libgap.OnTuples(kept[0], generator).sage() for generator in group.GeneratorsOfGroup()]
        return PermutationGroup(lists or [[]], domain=kept[0])
