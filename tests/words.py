"""Seeded words and errors."""

from sage.all import GF, vector


def nonzero(rng, k):
    while not (c := sum(rng.randrange(k.characteristic()) * k.gen() ** i for i in range(k.degree()))):
        pass
    return c


def codeword(rng, code):
    k = code.base_ring()
    return code.encode(vector(k, [nonzero(rng, k) - 1 for _ in range(code.dimension())]))


def with_errors(rng, word, positions):
    received = vector(word.base_ring(), word.list())
    for i in positions:
        received[i] += nonzero(rng, word.base_ring())
    return received


def check_radius(rng, code, decoder=None, trials=3):
    """Errors at the full radius, scattered and crowded, and mixed with erasures."""
    decoder, n = decoder or code.decoder(), code.length()
    t = decoder.decoding_radius()
    for trial in range(trials):
        sent = codeword(rng, code)
        # Places are sorted by x, so neighbours fill whole fibres.
        start = rng.randrange(n - t + 1)
        positions = range(start, start + t) if trial % 2 else rng.sample(range(n), t)
        assert decoder.decode_to_code(with_errors(rng, sent, positions)) == sent
        erased = rng.randint(0, min(2 * t, n))
        positions = rng.sample(range(n), min(erased + decoder.decoding_radius(erased), n))
        marks = vector(GF(2), [i in positions[:erased] for i in range(n)])
        assert decoder.decode_to_code((with_errors(rng, sent, positions), marks)) == sent
