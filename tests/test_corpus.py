"""Every known value of the corpus."""

import json

from sage_hn import AdjointSpace
from tests import check_corpus, reference_spaces
from tests.corpus import ROWS, curve, equation, every_curve, point


@every_curve()
def test_genus_places_and_adjunction(name):
    row, C = ROWS[name], curve(name)
    assert C.genus() == row["genus"]
    for degree, count in row.get("places", {}).items():
        places = C.places(int(degree))
        assert len(set(places)) == len(places) == count
        assert places == sorted(places)
        assert all(P.degree() == int(degree) for P in places)
    A = C.adjunction_divisor()
    assert C.adjunction_divisor("dedekind") == A
    if "adjunction" in row:
        assert sorted([P.degree(), n] for P, n in A.list()) == row["adjunction"]
    assert AdjointSpace(C, C.degree() - 3).dimension() == row["genus"]


@every_curve(lambda name: "gaps" in ROWS[name])
def test_gaps_by_both_routes(name):
    C = curve(name)
    for centre, expected in ROWS[name]["gaps"]:
        places = [P for P in C.places_at(point(C, centre)) if P.degree() == 1]
        for method in ["adjoints", "triangulation"]:
            assert sorted(P.gaps(method) for P in places) == expected


@every_curve(lambda name: "divisors" in ROWS[name])
def test_riemann_roch_spaces(name):
    assert check_corpus.divisors(curve(name), ROWS[name]) == ROWS[name]["divisors"]


def test_the_checker_tells_right_from_wrong(tmp_path, capsys):
    right = {
        "name": "right",
        "field": {"characteristic": 0, "modulus": "a^2 + 1"},
        "polynomial": "y^2 - x^3 - a",
        "genus": 1,
        "divisor_of_dx": [[1, -3], [1, 1], [2, 1]],
    }
    path = tmp_path / "rows.jsonl"
    path.write_text("\n".join(map(json.dumps, [right, right | {"name": "wrong", "genus": 2}])))
    assert check_corpus.main([str(path), "--names", "right"]) == 0
    assert check_corpus.main([str(path)]) == 1
    assert "wrong: genus is 1, not 2" in capsys.readouterr().out


@every_curve(lambda name: equation(name).degree() <= 12)
def test_three_methods_give_one_space_of_adjoints(name):
    C = curve(name)
    singular = C.adjunction_divisor().support()
    smooth = C.places_at_infinity()[-1:]
    if C.base_ring().is_finite() and C.base_ring().order() < 30:
        smooth += C.places(2)[:1] + C.places(1)[-1:]
    extra = sum((1 + k % 3) * P for k, P in enumerate(singular[:4] + smooth))
    for degree, D in [(C.degree() - 3, None), (C.degree() - 1, extra), (C.degree() + 1, 2 * extra)]:
        first, *others = (AdjointSpace(C, degree, D, method) for method in ["parametrization", "virtual", "discharge"])
        assert all(first.basis() == other.basis() for other in others)
        assert first._forms.equals(reference_spaces.adjoints(C._model, degree, D._cycle if D else {}))
        series_degree = (degree - C.degree() + 3) * C.degree() + 2 * C.genus() - 2 - (D.degree() if D else 0)
        if series_degree > 2 * C.genus() - 2:
            assert first.dimension() == series_degree + 1 - C.genus()
