"""Tables of codes at one and two places."""

import random

import pytest
from sage.all import dumps, latex, loads

from sage_hn import DifferentialAGCode, OnePointAGCode, PlaneCurve, catalog, code_table
from tests.corpus import curve
from tests.small_codes import two_places


def test_one_place_agrees_with_the_codes():
    P, *D = curve("klein-8").places()[:20]
    for row in code_table(P, range(-2, 28), D):
        code = OnePointAGCode(P, row.m, D)
        assert row[1:4] == (code.generator_matrix().rank(), code.designed_distance(), code.order_bound())
        assert row.radius == (row.order_bound - 1) // 2 == min(code.decoder().decoding_radius(), len(D) // 2)


@pytest.mark.parametrize("left_out", [0, 1, 4])
def test_two_places_agree_with_the_codes(left_out):
    rng, (P, Q, D) = random.Random(left_out), two_places(catalog.suzuki(8))
    D = D[left_out:]
    pairs = [(rng.choice([20, 70]) + rng.randint(-8, 12), b) for b in range(-3, 9)] + [(0, 29), (0, 0), (30, 0)]
    for row in code_table((P, Q), pairs, D):
        code = DifferentialAGCode(D, row.m[0] * P + row.m[1] * Q)
        assert row[1:4] == (code.dimension(), code.designed_distance(), code.order_bound())
    for row in code_table(P, range(24, 34, 3), D):
        assert row.order_bound == OnePointAGCode(P, row.m, D).order_bound()


def test_orders_that_add_no_check_are_skipped():
    table = code_table(PlaneCurve(catalog.hermitian(4)).place((0, 1, 0)))
    assert table[67][1:] == (3, 57, 59, 29)


@pytest.mark.parametrize("equation", [catalog.hermitian(3), catalog.klein(8)])
def test_the_best_code_of_each_dimension(equation):
    P, Q, D = two_places(equation)
    table = code_table(P, Q)
    every = code_table((P, Q), [(a, b) for a in range(-12, 45) for b in range(-8, 8)])
    assert [row.dimension for row in table] == list(range(len(D), 0, -1))
    assert all(row.order_bound == every.best(row.dimension).order_bound for row in table)
    assert list(table) == list(code_table([P, Q], places=iter(D))) == list(loads(dumps(table)))


def test_tables_that_differ_in_an_order_bound_alone():
    P, Q, D = two_places(catalog.hermitian(3))
    table = code_table(P, [7], D)
    other = type(table)(len(D), [table[7]._replace(order_bound=2 * table[7].radius + 1 + table[7].order_bound % 2)])
    assert table == code_table(P, [7], D) != other


def test_rows_that_were_asked_for_are_shown():
    P, Q, _ = two_places(catalog.suzuki(8))
    for table in [code_table(P, range(30)), code_table((P, Q), [(a, 1) for a in range(30)])]:
        assert len(repr(loads(dumps(table))).splitlines()) == 31 and latex(table).count(r"\\") == 30
    assert "..." in repr(code_table(P))


def test_bad_arguments():
    P, Q, D = two_places(catalog.hermitian(2))
    for arguments, error, cause in [
        ((P, P), ValueError, "two different"),
        (([P, Q, D[0]],), ValueError, "two different"),
        (((P, 3),), TypeError, "needs a place"),
        (((P, Q), [4]), TypeError, "pair"),
        (((P, Q), [(4, 0.5)]), TypeError, "integer"),
        ((P, Q, [Q, *D]), ValueError, "leave it out"),
        ((P, curve("klein-8").places()[0]), (TypeError, ValueError), "curve"),
    ]:
        with pytest.raises(error, match=cause):
            code_table(*arguments)
    with pytest.raises(ValueError, match="no code of dimension 30"):
        code_table(P).best(30)
