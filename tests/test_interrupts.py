"""An interrupt spoils nothing, and dropped objects are freed."""

import gc
import random
import threading
import time
import tracemalloc
import weakref

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.all import GF, QQ, ZZ, NumberField, PolynomialRing, QuadraticField, vector
from sage.coding.linear_code import AbstractLinearCode
from sage_hn.engine.kernel.interrupts import shielded

from sage_hn import AdjointSpace, OnePointAGCode, PlaneCurve, hn_expansions
from sage_hn.curves import plane_curve
from sage_hn.engine.algebra.fields import arithmetic
from tests.corpus import equation


def interrupted(action, seconds):
    # Python drops an interrupt that lands in a finalizer, such as those of the garbage that other tests leave.
    gc.disable()
    try:
        try:
            alarm(seconds)
            action()
        finally:
            cancel_alarm()
    except AlarmInterrupt:
        return True
    finally:
        gc.enable()
    return False


def idle():
    for _ in range(10_000):
        time.sleep(0.001)


def assert_interrupts_pass_by(action, trials):
    """While another thread repeats the action, each interrupt reaches the main one."""
    done, started = threading.Event(), threading.Event()

    def repeat():
        while not done.is_set():
            action()
            started.set()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        assert started.wait(60) and all(interrupted(idle, 0.004) for _ in range(trials)) and thread.is_alive()
    finally:
        done.set()
        thread.join()


def work_on(name):
    """Steps that share one curve, each filling caches of its own."""
    state = {}

    def run():
        if "curve" not in state:
            state["curve"] = PlaneCurve(equation(name))
        C = state["curve"]
        P, Q = C.places()[0], C.adjunction_divisor().support()[-1]
        if "code" not in state:
            state["code"] = OnePointAGCode(P, 2 * C.genus() + 1)
        code = state["code"]
        word = vector(C.base_ring(), [1] + [0] * (code.length() - 1))
        basis = (2 * C.genus() * Q - P).basis_function_space()
        series = Q.hn_expansion().parametrization(150)
        return repr(
            [basis, basis[-1].divisor(), series, P.gaps(), code.generator_matrix().list(), code.decode_to_code(word)]
        )

    return run


@pytest.mark.parametrize("name", ["suzuki-8", "tower-74", "sparse-77"])
def test_answers_after_interrupts(name, monkeypatch):
    rng = random.Random(name)
    work_on(name)()
    monkeypatch.setattr(plane_curve, "_models", {})
    start = time.perf_counter()
    expected = work_on(name)()
    duration, stopped = time.perf_counter() - start, 0
    for _ in range(8):
        # Equal curves share their work, so forget the last one.
        plane_curve._models.clear()
        run = work_on(name)
        stopped += sum(interrupted(run, rng.uniform(0.02, 0.7) * duration) for _ in range(5))
        assert run() == expected
    assert stopped


BOXED = [QQ, QuadraticField(-3, "a"), GF(2**70, "a"), GF(3**50, "a"), GF(2**127 - 1)]


def assert_interrupts_leave(action, expected, trials):
    """Each run is stopped by the interrupt itself, or ends with the right value."""
    rng, start = random.Random(trials), time.perf_counter()
    results = [action()]
    duration = time.perf_counter() - start
    stopped = sum(
        interrupted(lambda: results.append(action()), rng.uniform(0.01, 0.9) * duration) for _ in range(trials)
    )
    assert stopped and all(result == expected for result in [*results, action()])


@pytest.mark.parametrize("field", BOXED, ids=lambda field: str(field)[:40])
def test_interrupts_in_sages_own_arithmetic(field, monkeypatch):
    def run():
        monkeypatch.setattr(plane_curve, "_models", {})
        C = PlaneCurve("y^3 + x y + x^2 y^2 = x^5 + x^4", field)
        P, Q = C.places_at((0, 0))[0], C.places_at_infinity()[0]
        basis = (4 * P + 3 * Q).basis_function_space()
        return repr([basis, basis[-1].divisor(), P.parametrization(30), P.gaps(), P.hn_expansion()])

    assert_interrupts_leave(run, run(), 40)


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("field", [BOXED[1], BOXED[3]], ids=["quadratic", "3^50"])
def test_interrupt_drops_no_term_of_a_polynomial(field):
    x, y, z = PolynomialRing(field, "x,y,z").gens()
    form = y * z**39 + sum((field.gen() + i) * x**i * z ** (40 - i) for i in range(41))
    assert_interrupts_leave(PlaneCurve(form).defining_polynomial, form, 100)


def test_long_computations_can_be_stopped():
    C = PlaneCurve("y^3 + x y = x^7 + 1", GF(1000003))
    P = C.places_at_infinity()[0]
    branch = hn_expansions("y^2 + x y^3 = x^3", base_ring=QQ)[0]
    for action in [
        lambda: [C.places() for _ in range(100)],
        (20000 * P + C.place((0, 1))).basis_function_space,
        lambda: AdjointSpace(C, 900, 3000 * C.place((0, 1)), "virtual"),
        lambda: P.parametrization(10**6),
        lambda: branch.parametrization(10**5),
    ]:
        assert interrupted(action, 0.3)
    x, y = branch.parametrization(30)
    assert y**2 + x * y**3 == x**3 and len((20 * P).basis_function_space()) == 21 - C.genus()


def test_arithmetic_in_a_large_number_field_can_be_stopped():
    rng, x = random.Random(0), PolynomialRing(QQ, "x").gen()
    modulus = x**300 + x.parent()([rng.getrandbits(4000) for _ in range(300)])
    F = arithmetic(NumberField(modulus, "a", check=False))
    a = F.unbox([[rng.getrandbits(4000) for _ in range(300)]])
    # The inverse takes many minutes: an interrupt that waited for its end would hang the test.
    assert interrupted(lambda: F.inverse(a), 0.2) and interrupted(shielded(lambda: F.inverse(a)), 0.2)
    assert interrupted(lambda: F.powers(a, 100), 0.2)
    assert F.box(F.multiply(a, F.ones(1))) == F.box(a)


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_interrupt_while_sage_fills_a_matrix():
    code = OnePointAGCode(PlaneCurve("y^8 + y = x^9", GF(64)).places()[0], 300).dual_code()
    expected = code._F.box(code._generator)
    for step in range(1, 30):
        interrupted(code.generator_matrix, step * 0.0007)
    assert code.generator_matrix().list() == expected


def test_an_interrupted_code_spoils_no_other(monkeypatch):
    def stopped(*arguments):
        begin(*arguments)
        raise AlarmInterrupt

    begin, P = AbstractLinearCode.__init__, PlaneCurve("y^2 + y = x^3", GF(4)).places()[0]
    with monkeypatch.context() as patch, pytest.raises(AlarmInterrupt):
        patch.setattr(AbstractLinearCode, "__init__", stopped)
        OnePointAGCode(P, 3)
    assert OnePointAGCode(P, 4).encode_array([1, 2, 3, 0], "Systematic").tolist()[:3] == [1, 2, 3]


def use_a_curve(c):
    C = PlaneCurve(f"y^2 = x^5 + x^3 + {c} x^2", GF(101))
    P, Q = C.places()[:2]
    x, y = C.function_field().gens()
    G = ZZ(2) * (ZZ(3) * P - Q) + (ZZ(2) * x / y).divisor()
    G.function_space()
    (ZZ(2) * x * x.differential() * y).residue(P)
    code = OnePointAGCode(P, 9)
    code.decode_to_code(code.random_element())
    return weakref.ref(C), weakref.ref(C._model)


def test_dropped_curves_are_collected():
    references = [reference for c in range(1, 4) for reference in use_a_curve(c)]
    for _ in range(3):
        gc.collect()
    assert not any(reference() for reference in references)


@pytest.mark.parametrize("field", [GF(9), QQ], ids=str)
def test_repeated_work_leaks_nothing(field):
    C = PlaneCurve("y^3 + x y = x^5", field)
    G = 4 * C.places_at((0, 0))[0] + 3 * C.places_at_infinity()[0]

    def memory_after(rounds):
        for _ in range(rounds):
            G.basis_function_space()[-1].expansion(G.support()[0], 20)
            hn_expansions("y^3 + x^2 y^2 = x^7", base_ring=field)[0].parametrization(30)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        before = memory_after(10)
        assert memory_after(40) - before < 20_000
    finally:
        tracemalloc.stop()
