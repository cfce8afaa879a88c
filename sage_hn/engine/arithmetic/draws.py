"""Places in general position. The first ones in turn have their x in the smallest field, and are often special."""

from collections.abc import Iterator
from itertools import count

from sage.all import seed

from sage_hn.engine.riemann_roch.enumeration import random_place
from sage_hn.engine.riemann_roch.model import Model
from sage_hn.engine.riemann_roch.plane_branch import PlaceKey


def drawn_places(model: Model, degree: int) -> Iterator[PlaceKey]:
    """The same endless sequence in every run, unless there is no such place. The user's random state is kept."""
    for number in count():
        with seed(number):
            place = random_place(model, degree)
        if place is None:
            return
        yield place
