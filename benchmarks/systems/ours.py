"""The jobs in sage_hn, through its public names."""

from itertools import combinations

from benchmarks.systems.common import noisy_words, report, report_matrix, smooth_points, time_decoding, timed
from sage_hn import EvaluationAGCode, OnePointAGCode, PlaneCurve, hn_expansions


def genus(f):
    with timed():
        g = PlaneCurve(f).genus()
    report(genus=g)


def places(f):
    with timed():
        curve = PlaneCurve(f)
        found = curve.places()
    report(places=len(found))
    return curve


def multiple(f, m, point):
    point = tuple(point or smooth_points(f, 1)[0])
    with timed():
        basis = (m * PlaneCurve(f).place(point)).basis_function_space()
    report(dimension=len(basis))


def places_then_space(f, degree):
    curve = places(f)
    support = [curve.place(point) for point in smooth_points(f, degree)]
    with timed():
        basis = sum(support).basis_function_space()
    report(dimension=len(basis))


def space(f, degree):
    with timed():
        curve = PlaneCurve(f)
        g = curve.genus()
        basis = sum(curve.places()[:degree]).basis_function_space()
    report(genus=g, dimension=len(basis))


def evaluation_code(f, m, point):
    with timed():
        curve = PlaneCurve(f)
        pole = curve.place(tuple(point))
        matrix = EvaluationAGCode([place for place in curve.places() if place != pole], m * pole).generator_matrix()
    report_matrix(matrix, m)


def decoding(f, m, point, errors, words):
    with timed():
        code = OnePointAGCode(PlaneCurve(f).place(tuple(point)), m)
        matrix = code.generator_matrix()
        decoder = code.decoder()
    report(rows=matrix.nrows(), columns=matrix.ncols(), corrects=min(errors, decoder.decoding_radius()))
    time_decoding(decoder.decode_to_code, *noisy_words(code.encode, f.base_ring(), matrix.nrows(), errors, words))


def germ(f, branches):
    # Only hnoether.lib makes use of the number of branches.
    with timed():
        expansions = hn_expansions(f)
        sequences = [expansion.multiplicity_sequence() for expansion in expansions]
    own = sum(m * (m - 1) // 2 for sequence in sequences for m in sequence)
    mutual = sum(first.intersection_multiplicity(second) for first, second in combinations(expansions, 2))
    report(branches=len(expansions), delta=own + mutual)


def series(f, terms):
    with timed():
        (expansion,) = hn_expansions(f)
        x, y = expansion.parametrization(terms)
    report(order=min(x.valuation(), y.valuation()), exact=min(x.prec(), y.prec(), terms), vanishes=f(x, y) == 0)
