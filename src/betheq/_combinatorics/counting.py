"""How often a diagram occurs in a tensor product of sites."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from math import comb, factorial, gcd, prod

from flint import fmpz, fmpz_mat, fmpz_poly

from .._errors import InputError
from .diagram import Diagram, dimension, row_length

_MAX_WORK = 2_000_000


def multiplicity(diagram: Diagram, sites: tuple[Diagram, ...]) -> int:
    """The Littlewood–Richardson multiplicity of the diagram in the product of the sites."""
    return _product_multiplicity((diagram,), sites)


def cyclic_multiplicity(diagram: Diagram, site: Diagram, length: int, momentum: int) -> int:
    """The part of the multiplicity on which the shift acts as exp(2πi·momentum/length)."""
    return pooled_cyclic_multiplicity((diagram,), site, length, momentum)


def pooled_cyclic_multiplicity(diagrams: tuple[Diagram, ...], site: Diagram, length: int, momentum: int) -> int:
    """The same for a product of diagrams, each of a symmetry of its own."""
    total = 0
    for order in _divisors(length):
        # The trace of a shift of this order is ±⟨site^(L/order), Π quotient⟩ (Littlewood).
        sign, quotient = _pooled_quotient(diagrams, order)
        if sign:
            ramanujan = _ramanujan_sum(order, momentum)
            total += sign * ramanujan * _product_multiplicity(tuple(quotient), (site,) * (length // order))
    return total // length


def sl2_multiplicity(length: int, magnons: int, momentum: int | None) -> int:
    """The lowest weights with so many magnons on sites of any one negative spin, in one sector or in all."""
    if momentum is None:
        return comb(length + magnons - 2, magnons)
    return _bosonic_states(length, magnons, momentum) - _bosonic_states(length, magnons - 1, momentum)


def _bosonic_states(length: int, bosons: int, momentum: int) -> int:
    """On a ring, with this momentum. A shift of some order fixes the occupations that repeat so many times."""
    if bosons < 0:
        return 0
    orders = _divisors(gcd(length, bosons))
    return sum(_ramanujan_sum(n, momentum) * comb((length + bosons) // n - 1, bosons // n) for n in orders) // length


def _ramanujan_sum(order: int, momentum: int) -> int:
    """Σ z^momentum over the roots of unity z of this order."""
    return sum(d * int(fmpz(order // d).moebius_mu()) for d in _divisors(gcd(order, momentum)))


def pooled_dimension(diagrams: tuple[Diagram, ...]) -> int:
    """The number of standard fillings of all these diagrams together."""
    sizes = list(map(sum, diagrams))
    return prod(map(comb, accumulate(sizes), sizes)) * prod(map(dimension, diagrams))


def weight_multiplicity(diagram: Diagram, bosons: tuple[int, ...], fermions: tuple[int, ...]) -> int:
    """The number of states with these particle numbers in the gl(N|M) multiplet of the diagram."""
    rows = [(n,) for n in bosons if n]
    columns = [(1,) * n for n in fermions if n]
    return _fillings((), diagram, (*rows, *columns))


def multiplet_dimension(diagram: Diagram, n: int, m: int) -> int:
    """The dimension of the gl(n|m) multiplet, by the Jacobi–Trudi determinant."""
    # Σ h_k t^k = (1 + t)^m/(1 − t)^n
    size = sum(diagram) + 1
    series = (fmpz_poly([1, 1]) ** m).mul_low(fmpz_poly([1] * size).pow_trunc(n, size), size)
    rank = range(len(diagram))
    matrix = [[series[diagram[a] - a + b] if diagram[a] + b >= a else fmpz(0) for b in rank] for a in rank]
    return int(fmpz_mat(matrix).det())


def _divisors(n: int) -> list[int]:
    return [d for d in range(1, n + 1) if n % d == 0]


def _pooled_quotient(diagrams: tuple[Diagram, ...], order: int) -> tuple[int, list[Diagram]]:
    parts = [_quotient(diagram, order) for diagram in diagrams if diagram]
    return prod(sign for sign, _ in parts), [piece for _, pieces in parts for piece in pieces]


def _quotient(diagram: Diagram, order: int) -> tuple[int, list[Diagram]]:
    """The sign and the quotient on an abacus with `order` runners; sign 0 if a core remains."""
    beads = [row + len(diagram) - 1 - a for a, row in enumerate(diagram)][::-1]
    runners: dict[int, list[int]] = {}
    settled = []
    for bead in beads:
        runner = runners.setdefault(bead % order, [])
        settled.append(bead % order + order * len(runner))
        runner.append(bead // order - len(runner))
    if max(settled) >= len(beads):
        return 0, []
    pieces = [tuple(filter(None, reversed(runner))) for runner in runners.values() if any(runner)]
    return _sign(settled), pieces


def _sign(permutation: list[int]) -> int:
    """By sorting a copy with transpositions."""
    images = list(permutation)
    sign = 1
    for place in range(len(images)):
        while (other := images[place]) != place:
            images[place], images[other] = images[other], other
            sign = -sign
    return sign


@lru_cache(maxsize=1024)
def _product_multiplicity(pieces: tuple[Diagram, ...], sites: tuple[Diagram, ...]) -> int:
    """⟨Π sites, Π pieces⟩."""
    if set(sites) == {(1,)}:
        arrangements = factorial(len(sites)) // prod(factorial(sum(piece)) for piece in pieces)
        return arrangements * prod(map(dimension, pieces))
    if sum(map(len, pieces)) <= 2 and all(len(site) == 1 for site in sites):
        return _two_row_multiplicity(pieces, sites)
    # A product of Schur functions is the skew shape with the pieces corner to corner.
    inner: list[int] = []
    outer: list[int] = []
    for piece in pieces:
        offset = outer[0] if outer else 0
        inner[:0] = [offset] * len(piece)
        outer[:0] = [offset + row for row in piece]
    return _fillings(tuple(inner), tuple(outer), sites)


def _two_row_multiplicity(pieces: tuple[Diagram, ...], sites: tuple[Diagram, ...]) -> int:
    """States with M magnons are counted by x^M in Π (1 + x + … + x^S); multiplets, by (1 − x) times that."""
    rows = [row for piece in pieces for row in piece]
    if sum(rows) != sum(width for (width,) in sites):
        return 0
    magnons = min(rows) if len(rows) == 2 else 0
    states = fmpz_poly([1, -1] if len(pieces) == 1 else [1])
    for (width,), copies in Counter(sites).items():
        states = states.mul_low(fmpz_poly([1] * (width + 1)).pow_trunc(copies, magnons + 1), magnons + 1)
    return int(states[magnons])


def _fillings(inner: Diagram, outer: Diagram, sites: tuple[Diagram, ...]) -> int:
    """The number of ways from `inner` to `outer` by the Littlewood–Richardson rule, site by site."""
    start = tuple(row_length(inner, a) for a in range(len(outer)))
    # Beside each shape: the most boxes that the site's next row may put into each set of top rows.
    ways: Counter[tuple[Diagram, Diagram | None]] = Counter({(start, None): 1})
    work = 0
    for site in sites:
        for index, row in enumerate(site, 1):
            grown: Counter[tuple[Diagram, Diagram | None]] = Counter()
            for (shape, allowed), count in ways.items():
                for strip in horizontal_strips(shape, outer, row, allowed):
                    work += len(outer) + 4
                    if work > _MAX_WORK:
                        raise InputError(
                            "this product of sites is too large even to count, and far too large to solve; "
                            "use fewer or smaller sites"
                        )
                    limit = (0, *accumulate(strip[:-1])) if index < len(site) else None
                    grown[tuple(map(sum, zip(shape, strip))), limit] += count
            ways = grown
    return ways[outer, None]


def horizontal_strips(shape: Diagram, outer: Diagram, size: int, allowed: Diagram | None) -> Iterator[Diagram]:
    """The horizontal strips of `size` boxes that fit, as the number of boxes in each row."""
    rows_before = (outer[0], *shape)  # no row may outgrow the one before it
    room = [min(bound, before) - row for bound, before, row in zip(outer, rows_before, shape)]
    open_rows = [a for a, free in enumerate(room) if free]
    strip = [0] * len(shape)

    def place(position: int, left: int, spare: int) -> Iterator[Diagram]:
        if left == 0:
            yield tuple(strip)
        elif left <= spare:
            a = open_rows[position]
            least = max(0, left - spare + room[a])
            most = min(left, room[a])
            if allowed is not None:
                most = min(most, allowed[a] - (size - left))
            for count in range(least, most + 1):
                strip[a] = count
                yield from place(position + 1, left - count, spare - room[a])
            strip[a] = 0

    return place(0, size, sum(room))
