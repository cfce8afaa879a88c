"""Write ``hnoether.jsonl``: seeded plane germs, with the invariants that Singular's ``hnoether.lib`` gives them.

Run it with Sage's Python, with ``Singular`` on the path. It does not import sage_hn.

``hnexpansion`` is called without its option ``"ess"``, so it works in a splitting field and lists every geometric
branch. Each germ gets its own Singular process. A germ is left out, and the next one of its family is drawn, if
Singular reports an error, takes more than ``TIME_LIMIT`` seconds, or gives an answer that breaks an identity of
``contradiction``. Such germs are listed on standard error; no answer is ever corrected. The file therefore says nothing
about the germs that are hardest for Singular, and a much slower or faster machine may keep a few other ones.
"""

import json
import os
import subprocess
import sys
from itertools import combinations
from math import prod
from pathlib import Path
from random import Random

from sage.all import GF, QQ, PolynomialRing

CHARACTERISTICS = (0, 2, 3, 5, 7)
GERMS_PER_FAMILY = 8
TIME_LIMIT = 5
MAX_TERMS = 80

SCRIPT = """
LIB "hnoether.lib";
ring r = {p}, (x, y), ls;
poly germ = {f};
"milnor", vdim(std(jacob(germ)));
list found = hnexpansion(germ);
if (typeof(found[1]) == "ring") {{ def split = found[1]; setring split; }} else {{ list hne = found; }}
list one;
for (int i = 1; i <= size(hne); i++) {{
  one = invariants(hne[i]);
  "branch", string(one[6]), string(one[1]), string(one[2]), one[5];
}}
int j;
for (i = 1; i <= size(hne); i++) {{
  for (j = i + 1; j <= size(hne); j++) {{ "meet", i, j, intersection(hne[i], hne[j]); }}
}}
"delta", delta(hne);
quit;
"""


class Germs:
    """Random germs over one prime field; each method named in ``FAMILIES`` draws one."""

    def __init__(self, p, seed):
        self.p = p
        self.random = Random(seed)
        self.ring = PolynomialRing(GF(p) if p else QQ, "x,y")
        self.x, self.y = self.ring.gens()

    def between(self, low, high):
        return self.random.randint(low, high)

    def unit(self):
        return self.between(1, self.p - 1) if self.p else self.random.choice((-3, -2, -1, 1, 2, 3))

    def monomial(self, weight, x_weight, y_weight, y_below):
        """Return a term whose weight is a little more than ``weight``."""
        j = self.between(0, y_below - 1)
        i = max(0, (weight - j * y_weight) // x_weight + self.between(1, 3))
        return self.unit() * self.x**i * self.y**j

    def irreducible_form(self, degree, u, v):
        line = PolynomialRing(self.ring.base_ring(), "t")
        while True:
            coefficients = [self.unit()] + [self.between(-2, 2) for _ in range(degree - 1)] + [1]
            if line(coefficients).is_irreducible():
                return sum(c * u**i * v ** (degree - i) for i, c in enumerate(coefficients))

    def binomial(self):
        return self.y ** self.between(1, 4) - self.unit() * self.x ** self.between(1, 7)

    def sparse(self):
        a, b = self.between(2, 7), self.between(3, 13)
        inner = (self.unit() * self.x ** self.between(1, b) * self.y ** self.between(1, a) for _ in range(3))
        return self.y**a + self.unit() * self.x**b + sum(inner)

    def several_sides(self):
        f = prod(self.binomial() for _ in range(self.between(2, 3)))
        return f + self.unit() * self.x ** self.between(f.degree(), f.degree() + 3)

    def tangent_branches(self):
        x, y = self.x, self.y
        common = y + sum(self.between(0, 2) * x**i for i in range(1, 4))
        powers = [self.between(1, 2) for _ in range(self.between(2, 4))]
        return prod(common**a - self.unit() * x ** self.between(2 * a, 5 * a) for a in powers)

    def conjugate_tangents(self):
        a, b = self.random.choice(((1, 1), (1, 1), (1, 2), (2, 3), (2, 1)))
        degree, power = self.random.choice(((2, 1), (3, 1), (2, 2), (2, 2), (3, 2), (2, 3), (4, 1)))
        form = self.irreducible_form(degree, self.y**a, self.x**b)
        f = form**power + self.monomial(a * b * degree * power, a, b, a * degree * power)
        return f * self.binomial() if self.between(0, 2) == 0 else f

    def tower(self):
        """The tangents need one extension, and the next terms need another on top of it."""
        first, second = self.random.choice(((2, 2), (2, 2), (2, 3), (3, 2)) if self.p else ((2, 2),))
        step = first + self.between(1, 2)
        inner = self.irreducible_form(first, self.y, self.x)
        if second == 2 and self.p:
            # A rational quadratic would split over the first extension; this one has the slope among its coefficients.
            x, y = self.x, self.y
            outer = inner**2 + self.between(0, 1) * inner * x**step + x ** (2 * step - 1) * (y + self.between(0, 2) * x)
        else:
            outer = self.irreducible_form(second, inner, self.x**step)
        if self.between(0, 2) == 0 and first * second == 4:
            return outer**2 + self.unit() * self.x ** (4 * step + self.between(1, 3))
        return outer + self.unit() * self.x ** (second * step + self.between(1, 3))

    def several_pairs(self):
        a, b = self.random.choice(((2, 3), (2, 3), (2, 5), (3, 4), (3, 5)))
        power = self.random.choice((2, 2, 3))
        f = (self.y**a - self.unit() * self.x**b) ** power + self.monomial(a * b * power, a, b, a)
        if a * power == 4 and self.between(0, 1):
            return f**2 + self.monomial(8 * b + 8, a, b, 4)
        return f

    def wild(self):
        """The characteristic divides the multiplicity, so that Puiseux series can fail; over QQ, the same shapes."""
        p = self.p or self.random.choice((2, 3))
        a = p * self.random.choice((1, 2, 3, 4) if p == 2 else (1, 2, 3) if p == 3 else (1, 1, 2))
        b = p * self.between(a // p, a // p + 2) + self.between(0, 1) * self.between(1, p - 1)
        tail = sum(self.monomial(a * b, a, b, a) for _ in range(self.between(1, 2)))
        return self.y**a + self.unit() * self.x**b + tail

    def axes(self):
        rest = self.random.choice((self.binomial, self.sparse, self.tangent_branches, self.conjugate_tangents))()
        return self.random.choice((self.x, self.y, self.x * self.y)) * rest

    def moved(self):
        x, y = self.x, self.y
        f = self.random.choice((self.binomial, self.several_sides, self.several_pairs, self.wild))()
        f = f(x, y + self.unit() * x ** self.between(1, 2))
        return f(y, x) if self.between(0, 1) else f(x + self.unit() * y ** self.between(1, 2), y)


FAMILIES = (
    "sparse",
    "several_sides",
    "tangent_branches",
    "conjugate_tangents",
    "tower",
    "several_pairs",
    "wild",
    "axes",
    "moved",
)


def order(f):
    return min(i + j for i, j in f.exponents())


def is_reduced(f):
    x, y = f.parent().gens()
    return f.gcd(f.derivative(x)).gcd(f.derivative(y)).is_constant()


def integers(text):
    return [int(word) for word in text.split(",")]


def ask_singular(p, f):
    """Return Singular's invariants of the germ and its Milnor number, or raise ``RuntimeError``."""
    # Some Sage distributions point these variables at their own Singular, which breaks another one.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SINGULAR")}
    try:
        output = subprocess.run(
            ["Singular", "-q", "--no-rc", "--random=1"],
            input=SCRIPT.format(p=p, f=f),
            env=environment,
            capture_output=True,
            text=True,
            timeout=TIME_LIMIT,
            check=False,
        ).stdout
    except subprocess.TimeoutExpired:
        raise RuntimeError("no answer in time") from None
    found = {"milnor": [], "branch": [], "meet": [], "delta": []}
    for line in output.splitlines():
        key, _, rest = line.strip().partition(" ")
        if key == "?":
            raise RuntimeError(f"error: {rest}")
        if key in found:
            found[key].append(rest.split())
    if not found["delta"]:
        raise RuntimeError("crash")
    branches = [
        {
            "multiplicities": [m for m in integers(multiplicities) if m > 1],
            "characteristic_exponents": integers(exponents),
            "semigroup": integers(generators),
            "delta": int(conductor) // 2,
        }
        for multiplicities, exponents, generators, conductor in found["branch"]
    ]
    matrix = [[0] * len(branches) for _ in branches]
    for words in found["meet"]:
        i, j, number = map(int, words)
        matrix[i - 1][j - 1] = matrix[j - 1][i - 1] = number
    answer = {"delta": int(found["delta"][0][0]), "branches": branches, "intersections": matrix}
    return answer, int(found["milnor"][0][0])


def count_gaps(generators):
    members = {0}
    bound = min(generators) * max(generators)
    for n in range(1, bound):
        if any(n - g in members for g in generators):
            members.add(n)
    return bound - len(members)


def by_blowing_up(f):
    """Return delta and the number of geometric branches of a germ over a finite field, without Singular's library."""
    m = order(f)
    if m == 1:
        return 0, 1
    cone = f.base_ring()["t"]({j: c for (i, j), c in f.dict().items() if i + j == m})
    transforms = []
    if cone.degree() < m:
        transforms.append((1, f.parent()({(i, i + j - m): c for (i, j), c in f.dict().items()})))
    for factor, _ in cone.factor():
        field, embed = factor.splitting_field("a", map=True)
        slope = factor.map_coefficients(embed).roots()[0][0]
        ring = field["x,y"]
        chart = ring({(i + j - m, j): embed(c) for (i, j), c in f.dict().items()})
        transforms.append((factor.degree(), chart(ring.gen(0), ring.gen(1) + slope)))
    delta, branches = m * (m - 1) // 2, 0
    for conjugates, transform in transforms:
        more_delta, more_branches = by_blowing_up(transform)
        delta += conjugates * more_delta
        branches += conjugates * more_branches
    return delta, branches


def contradiction(p, f, answer, milnor):
    """Name an identity that the answer breaks, if there is one."""
    branches, matrix = answer["branches"], answer["intersections"]
    orders = [(branch["multiplicities"] or [1])[0] for branch in branches]
    pairs = list(combinations(range(len(branches)), 2))
    if sum(orders) != order(f):
        return "the branches' multiplicities do not add up to that of the germ"
    if any(matrix[i][j] < orders[i] * orders[j] for i, j in pairs):
        return "an intersection number is below the product of the multiplicities"
    if answer["delta"] != sum(branch["delta"] for branch in branches) + sum(matrix[i][j] for i, j in pairs):
        return "delta is not the sum over the branches and their pairs"
    for branch in branches:
        if branch["delta"] != sum(m * (m - 1) // 2 for m in branch["multiplicities"]):
            return "the delta of a branch does not fit its multiplicities"
        if branch["delta"] != count_gaps(branch["semigroup"]):
            return "the delta of a branch is not its number of gaps"
    # Singular adds up delta from the intersection numbers, so a wrong one shows only against another computation.
    if p == 0 and milnor != 2 * answer["delta"] - len(branches) + 1:
        return "Milnor's formula fails"
    if p > 0 and by_blowing_up(f) != (answer["delta"], len(branches)):
        return "blowing up gives another delta or number of branches"
    return None


def rows(p, family, seen):
    draw = getattr(Germs(p, f"{family} {p}"), family)
    kept = 0
    while kept < GERMS_PER_FAMILY:
        f = draw()
        if (p, str(f)) in seen or not 0 < len(f.exponents()) <= MAX_TERMS or order(f) == 0 or not is_reduced(f):
            continue
        seen.add((p, str(f)))
        try:
            answer, milnor = ask_singular(p, f)
            fault = contradiction(p, f, answer, milnor)
        except RuntimeError as error:
            fault = str(error)
        if fault:
            print(f"left out ({fault}), characteristic {p}: {f}", file=sys.stderr)
            continue
        kept += 1
        yield {"characteristic": p, "family": family, "polynomial": str(f), **answer}


def main():
    seen = set()
    lines = [json.dumps(row) + "\n" for p in CHARACTERISTICS for family in FAMILIES for row in rows(p, family, seen)]
    Path(__file__).with_name("hnoether.jsonl").write_text("".join(lines))
    print(f"kept {len(lines)} of {len(seen)} germs", file=sys.stderr)


if __name__ == "__main__":
    main()
