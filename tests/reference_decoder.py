"""Feng and Rao's majority voting as first published: by ranks of syndrome matrices. Slow and plain."""

from collections import Counter

from sage.all import matrix, vector


def decode(P, m, places, received):
    """The codeword of C_m near the word, if fewer errors than half the order bound were made."""
    k, n = P.curve().base_ring(), len(places)
    top = n + 2 * P.curve().genus()
    values = {s: vector(k, [f.evaluate(Q) for Q in places]) for s, f in P.weierstrass_functions(top).items()}
    # ``guess`` always has the syndromes of the error below the order s.
    guess = vector(k, received)
    for s in sorted(s for s in values if s > m):
        earlier = matrix(k, [values[r] for r in values if r < s], ncols=n)
        shift = next((v for v in earlier.right_kernel().basis() if v * values[s]), None)
        if shift is not None:
            votes = Counter(vote for a in values if s - a in values for vote in _vote(values, a, s - a, guess, shift))
            guess += votes.most_common(1)[0][0] * shift
    return received - guess


def _vote(values, a, b, guess, shift):
    """If entry (a, b) is a candidate, the multiple of ``shift`` that keeps the rank of the matrix up to it."""
    rows, columns = ([values[r] for r in sorted(values) if r <= last] for last in (a, b))
    S = matrix([[u.pairwise_product(v) * guess for v in columns] for u in rows])
    corner = S[:-1, :-1]
    if S[:, :-1].rank() == S[:-1, :].rank() == corner.rank():
        predicted = (corner.solve_left(S[-1:, :-1]) * S[:-1, -1:])[0, 0] if corner.rank() else 0
        yield (predicted - S[-1, -1]) / (values[a].pairwise_product(values[b]) * shift)
