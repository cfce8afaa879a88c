"""Programs and stored words from the first release keep working."""

import json

import pytest

from sage_hn.engine.riemann_roch import brill_noether
from tests import released
from tests.corpus import DATA

SIGNATURES, PLACES, BASES, CODES = (
    json.loads((DATA / "released" / f"{title}.json").read_text())
    for title in ("signatures", "places", "bases", "codes")
)


def test_every_released_call_is_still_accepted():
    callables = released.public_callables()
    for name, old in SIGNATURES.items():
        new = released.parameters(callables[name])
        for (title, kind, default), now in zip(old, new[: len(old)], strict=True):
            assert now[:2] == [title, kind] and default in (None, now[2]), name
        assert all(default is not None or kind.startswith("VAR") for _, kind, default in new[len(old) :]), name


@pytest.mark.parametrize("name", PLACES)
def test_order_of_places(name):
    assert released.places(name) == PLACES[name]


@pytest.mark.parametrize("by_modules", [False, pytest.param(True, marks=pytest.mark.long)])
@pytest.mark.parametrize("name", BASES)
def test_bases_of_functions_and_differentials(name, by_modules, monkeypatch):
    if by_modules:
        monkeypatch.setattr(brill_noether, "FEW_FORMS", -1)
    assert released.bases(name) == BASES[name]


@pytest.mark.parametrize("name", CODES)
def test_matrices_and_codewords(name):
    assert {title: released.words(code) for title, code in released.codes(name).items()} == CODES[name]
