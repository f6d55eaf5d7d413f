"""Each method for small or dense input, on both sides of its threshold and against FLINT."""

import itertools
import random
import unittest

import flint

import sumset
from sumset import Plan, Ring, to_flint

PRIMES = (3, 32003, 2**31 - 1, 2**63 - 25, 2**64 - 59)
rng = random.Random(1)


def box(ring, degree, bits=10):
    """Every monomial of that degree in each variable occurs, even modulo 3."""
    places = itertools.product(range(degree + 1), repeat=len(ring.variables))
    return ring.from_dict({e: 3 * rng.randrange(-(2**bits), 2**bits) + rng.choice((1, 2)) for e in places})


def scattered(ring, terms, degree):
    draws = (tuple(rng.randint(0, degree) for _ in ring.variables) for _ in range(terms))
    return ring.from_dict({e: 3 * rng.randrange(1000) + 1 for e in draws}) + 1


class Methods(unittest.TestCase):
    def setUp(self):
        rng.seed(1)

    def check_gcd(self, f, g, method, for_cofactors=None):
        ran = Plan()
        expected = to_flint(f).gcd(to_flint(g))
        self.assertEqual(to_flint(sumset.gcd(f, g, report=ran)), expected)
        self.assertEqual(ran.method, method)
        common, first, second = sumset.cofactors(f, g, report=ran)
        self.assertEqual((to_flint(common), common * first, common * second), (expected, f, g))
        self.assertEqual(ran.method, for_cofactors or method)
        return ran

    def test_gcds_at_sight(self):
        for domain, order in itertools.product(("Z", "Q", 7), ("lex", "deglex", "degrevlex")):
            ring = Ring("x, y, z", domain, order)
            line, other = ring("6*x - 2*y + 4"), ring("x^2*z + y^2 + 1")
            self.check_gcd(ring(-12), line, "inspection")
            self.check_gcd(ring("10*x^2*y"), ring("x*y^3") * line, "inspection")
            self.check_gcd(other, ring("x^2 + y^3 + 1"), "inspection")
            self.check_gcd(line, line * other * 3, "trial-division")
            self.check_gcd(other + 1, line, "trial-division")
            self.check_gcd(ring("y^2 + z"), line, "inspection", "trial-division")
            self.check_gcd(other * ring("x*y*z + 2"), other, "trial-division")
            self.check_gcd(ring("x*y + 2") * ring("z*x + y"), ring("x*y + 2") * ring("x - y^2"), "trial-division")
            self.check_gcd(other * other + 3, other * ring("x*y*z - 1") + line, "coprime-image")

    def test_short_products_and_quotients_in_one_variable(self):
        for domain, (degree, is_short) in itertools.product(
            ("Z", "Q", *PRIMES), ((3, False), (40, True), (2100, False))
        ):
            ring = Ring("x", domain)
            f, g, ran = box(ring, degree) * ring("x^3"), box(ring, degree, 70 if domain in PRIMES else 8), Plan()
            product = sumset.multiply(f, g, report=ran)
            self.assertEqual((to_flint(product), ran.method == "schoolbook"), (to_flint(f) * to_flint(g), is_short))
            self.assertEqual(sumset.divide_exact(product, g, report=ran), f)
            self.assertEqual(ran.method == "schoolbook", is_short and domain in PRIMES)
            self.assertEqual(divmod(product + 1, g), (f, 1))

    def test_small_gcds_in_one_variable(self):
        for domain, _ in itertools.product(("Z", "Q"), range(400)):
            ring = Ring("x, y", domain, rng.choice(("lex", "degrevlex")))
            y = ring.gens()[1]
            bits = rng.choice((1, 2, 5, 9))
            a, b, c = (sum(rng.randint(-(2**bits), 2**bits) * y**k for k in range(rng.randint(1, 4))) for _ in range(3))
            self.assertEqual(to_flint(sumset.gcd(a * b, a * c)), to_flint(a * b).gcd(to_flint(a * c)))

    def test_gcds_in_one_variable_over_the_integers(self):
        ring = Ring("x")
        for degree, bits, method in (
            (2, 3, "heuristic-gcd"),
            (3, 12, "euclid"),
            (4, 60, "heuristic-gcd"),
            (5, 60, "euclid"),
            (6, 30_000, "heuristic-gcd"),
            (40, 400, "euclid"),
        ):
            common = box(ring, degree, bits)
            self.check_gcd(common * box(ring, degree, bits), common * box(ring, degree, bits), method)
            self.check_gcd(box(ring, 2 * degree, 2 * bits), box(ring, 2 * degree, 2 * bits), method)
        # Here a cofactor is found first, and there the first prime is unlucky.
        self.check_gcd(ring("(3*x - 7)^90*(x + 1)^2"), ring("(3*x - 7)^90*(x^2 - 5)"), "euclid")
        prime = next(p for p in range(2**50 - 2**24 + 1, 0, -(2**24)) if flint.fmpz(p).is_prime())
        self.check_gcd(ring("(x^9 + 2)*(x^2 + 1)"), ring(f"(x^9 + 2)*(x^2 + 1 + {prime})"), "euclid")

    def test_gcds_and_resultants_in_one_variable_modulo_primes(self):
        for prime, (degree, method) in itertools.product(PRIMES, ((100, "euclid"), (5100, "half-gcd"))):
            ring = Ring("x", prime)
            common, f, g = box(ring, 30, 70), box(ring, degree, 70), box(ring, degree + 1, 70)
            self.check_gcd(common * f, common * g, method)
            ran = Plan()
            value = sumset.resultant(f, g, 0, report=ran)
            self.assertEqual(ran.method, method)
            a, b = (
                flint.nmod_poly([terms.get((k,), 0) for k in range(degree + 2)], prime)
                for terms in (f.to_dict(), g.to_dict())
            )
            self.assertEqual(value, int(a.resultant(b)))

    def test_gcds_by_interpolation(self):
        for domain in ("Z", *PRIMES):
            for variables, draw, method in (
                ("x, y", lambda ring: box(ring, 5, 40), "dense-gcd"),
                ("x, y", lambda ring: scattered(ring, 5, 60), "sparse-gcd"),
                ("x, y, z", lambda ring: box(ring, 2), "dense-gcd"),
                ("x, y, z", lambda ring: box(ring, 4), "sparse-gcd"),
            ):
                ring = Ring(variables, domain)
                common = draw(ring)
                self.check_gcd(common * draw(ring), common * draw(ring), method)

    def test_resultants(self):
        for domain in ("Z", "Q"):
            ring = Ring("x", domain)
            for m, n, bits, method in (
                (9, 1, 200, "inspection"),
                (1, 9, 200, "inspection"),
                (3, 5, 8, "euclid"),
                (3, 5, 200, "subresultants"),
                (15, 21, 200, "euclid"),
            ):
                f, g = box(ring, m, bits), box(ring, n, bits)
                f, g = (f / 6, g / 35) if domain == "Q" else (f, g)
                ran = Plan()
                self.assertEqual(to_flint(sumset.resultant(f, g, 0, report=ran)), to_flint(f).resultant(to_flint(g), 0))
                self.assertEqual(ran.method, method)
                self.assertEqual(to_flint(sumset.discriminant(f * g, 0)), to_flint(f * g).discriminant(0))

    def test_squarefree_parts(self):
        for domain, high, method in (("Z", 2, "musser"), ("Z", 40, "yun"), (32003, 40, "yun"), (7, 40, "musser")):
            ring = Ring("x, y", domain)
            a, b, c = ring("x + y + 1"), ring("x^2 + y + 3"), ring("x*y + 2")
            for rest in (ring(1), ring("y + 5") ** 3):
                ran = Plan()
                found = sumset.squarefree(a**high * b * c * rest, report=ran)
                self.assertEqual(
                    found,
                    (
                        1,
                        [
                            (b * c, 1),
                            *sorted([(a, high), *([(ring("y + 5"), 3)] if rest != 1 else [])], key=lambda p: p[1]),
                        ],
                    ),
                )
                self.assertIn(method, ran.steps)

    def test_shifts(self):
        for domain, degree, method in (
            ("Z", 40, None),
            ("Z", 60, "halves"),
            (32003, 5, None),
            (32003, 300, "taylor-shift"),
            (101, 300, "halves"),
        ):
            ring = Ring("x", domain)
            f, value, ran = box(ring, degree), ring("2*x - 3"), Plan()
            self.assertEqual(
                to_flint(sumset.substitute(f, {"x": value}, report=ran)), to_flint(f).compose(to_flint(value))
            )
            self.assertEqual(
                [step for step in ran.steps if step in ("halves", "taylor-shift")], [method] * bool(method)
            )

    def test_numbers_for_variables(self):
        for domain, degree, number in itertools.product(("Z", "Q", 3, 2**63 - 25), (3, 40, 900), (5, -7, 2**70)):
            ring = Ring("x, y, z", domain, rng.choice(("lex", "deglex", "degrevlex")))
            f = scattered(ring, 60, degree) * (2**100 if number == 5 else 1) + ring("x*y") * 2**900
            at = {"x": number, "z": 3}
            self.assertEqual(
                to_flint(sumset.substitute(f, at)),
                to_flint(f).subs({k: v % domain if isinstance(domain, int) else v for k, v in at.items()}),
            )

    def test_powers_by_frobenius(self):
        for prime, degree in itertools.product((2, 3, 5), (3, 2**19)):
            f, ran = scattered(Ring("x, y, z", prime), 9, degree), Plan()
            self.assertEqual(to_flint(sumset.power(f, prime**2, report=ran)), to_flint(f) ** prime**2)
            self.assertEqual(ran.method, "frobenius")


if __name__ == "__main__":
    unittest.main()
