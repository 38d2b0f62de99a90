"""The Bethe equations in Arb, in unknowns that suit strings. It shares no code with the kernel, which does the same.

Two roots of one level with u_j − u_k = i + d and a small deviation d form a link, and links join into strings. The
unknowns are w = log d for each link, and the place of one root of each string, its anchor. A link is pinched if its
upper root is i/2 + z with d ≪ z ≪ 1. Then z is the unknown of the anchor, and d = z^n e^w for n sites at 0.
"""

from dataclasses import dataclass
from itertools import combinations, pairwise

from flint import acb, acb_mat, arb

from ..._engine.root_kernel import NO_PINCH
from .equations import StringEquations

_WIDEST_LINK, _WIDEST_PINCH = 0.2, 0.1
_I, _HALF_I, _ONE = acb(0, 1), acb(0, 0.5), acb(1)


def link_strings(roots: list[acb], levels: list[int], widest: float) -> list[list[int]]:
    """The indices of each string from the top down. The pairs with the smallest deviations are linked first."""
    rough = list(map(complex, roots))
    pairs = [(j, k) for j, u in enumerate(rough) for k, v in enumerate(rough) if abs(u - v - 1j) < widest]
    below: dict[int, int] = {}
    lower_ends = set()
    for j, k in sorted(pairs, key=lambda pair: abs(roots[pair[0]] - roots[pair[1]] - _I).mid()):
        if levels[j] == levels[k] and j not in below and k not in lower_ends:
            below[j] = k
            lower_ends.add(k)
    strings = [[top] for top in range(len(roots)) if top not in lower_ends]
    for string in strings:
        while string[-1] in below:
            string.append(below[string[-1]])
    return strings


@dataclass
class Places:
    """What the unknowns stand for."""

    roots: list[acb]
    link_factors: dict[int, acb]  # e^w, by the upper root
    deviations: dict[int, acb]
    z: acb  # of the pinched link, as are d/z and d/z²; 1, 0 and 0 if there is none
    by_z: acb
    by_square: acb


class StringChart:
    """The unknown of a link has the index of its upper root, and that of an anchor the index of the lowest root."""

    def __init__(self, equations: StringEquations, roots: list[acb], noise: arb) -> None:
        """The roots are exact numbers, which may be off by the noise."""
        self._equations = equations
        self.renew_constants()
        self.strings = link_strings(roots, equations.levels, _WIDEST_LINK)
        self.below = {upper: lower for string in self.strings for upper, lower in pairwise(string)}
        self._pinch = self._find_pinch(roots, noise)
        self._power = 0 if self._pinch is None else equations.sites[equations.pinching][1]
        self._pairs = self._scattering_pairs()
        self.start = self._unknowns_at(roots, noise)

    def renew_constants(self) -> None:
        """In the current precision."""
        self._centres, self._phase = self._equations.centres(), self._equations.phase()

    def _find_pinch(self, roots: list[acb], noise: arb) -> int | None:
        """Of several such links, it is the one nearest to i/2."""
        candidates = []
        for upper, lower in self.below.items() if self._equations.pinching != NO_PINCH else ():
            z, deviation = abs(roots[upper] - _HALF_I), abs(roots[upper] - roots[lower] - _I)
            if z < _WIDEST_PINCH and deviation < _WIDEST_PINCH * z + noise:
                candidates.append((z.mid(), upper))
        return min(candidates)[1] if candidates else None

    def _scattering_pairs(self) -> list[tuple[int, int, acb, bool]]:
        """Each with iC/2 for its entry of the Cartan matrix, and whether it is a link. The upper root is first."""
        levels, pairs = self._equations.levels, []
        for j, k in combinations(range(len(levels)), 2):
            upper, lower = (k, j) if self.below.get(k) == j else (j, k)
            if abs(levels[j] - levels[k]) < 2:
                pairs.append((upper, lower, _I if levels[j] == levels[k] else -_HALF_I, self.below.get(upper) == lower))
        return pairs

    def _unknowns_at(self, roots: list[acb], noise: arb) -> list[acb]:
        unknowns = list(roots)
        for string in self.strings:
            unknowns[string[-1]] = roots[self._pinch] - _HALF_I if self._pinch in string else roots[string[0]]
        for upper, lower in self.below.items():
            deviation = roots[upper] - roots[lower] - _I
            if upper != self._pinch:
                unknowns[upper] = (deviation if abs(deviation) > noise else acb(noise * noise)).mid().log()
            elif abs(deviation) > noise:
                unknowns[upper] = (deviation / (roots[upper] - _HALF_I) ** self._power).mid().log()
            else:
                unknowns[upper] = acb(self._power * noise.log())
        return [x.mid() for x in unknowns]

    def _anchor(self, string: list[int]) -> int:
        """Its place in the string."""
        return string.index(self._pinch) if self._pinch is not None and self._pinch in string else 0

    def place(self, unknowns: list[acb]) -> Places:
        factors = {upper: unknowns[upper].exp() for upper in self.below}
        at = Places(list(unknowns), factors, dict(factors), _ONE, acb(0), acb(0))
        for string in self.strings:
            anchor = self._anchor(string)
            at.roots[string[anchor]] = unknowns[string[-1]]
            if string[anchor] == self._pinch:
                at.z = unknowns[string[-1]]
                at.by_square = at.z ** (self._power - 2) * factors[string[anchor]]
                at.by_z = at.by_square * at.z
                at.deviations[string[anchor]] = at.by_z * at.z
                at.roots[string[anchor]] = at.z + _HALF_I
            for upper, lower in pairwise(string[anchor:]):
                at.roots[lower] = at.roots[upper] - _I - at.deviations[upper]
            for lower, upper in pairwise(string[anchor::-1]):
                at.roots[upper] = at.roots[lower] + _I + at.deviations[upper]
        return at

    def site_factors(self, at: Places, j: int, site: int) -> tuple[acb | None, acb | None]:
        """The top and the bottom of f_width(u_j − θ). The small factors of a pinched link are None."""
        x, half = at.roots[j] - self._centres[site], _HALF_I * self._equations.width
        is_pinching = self._pinch is not None and site == self._equations.pinching
        is_upper, is_lower = is_pinching and j == self._pinch, is_pinching and self.below.get(self._pinch or 0) == j
        return None if is_upper else x - half, None if is_lower else x + half

    def site_ratio(self, at: Places, j: int, site: int) -> acb:
        """f_width(u_j − θ). A pinched link has 1 and 1 − d/z in place of z and z − d."""
        top, bottom = self.site_factors(at, j, site)
        ratio: acb = (_ONE if top is None else top) / (1 - at.by_z if bottom is None else bottom)
        return ratio

    def residuals(self, unknowns: list[acb]) -> list[acb]:
        """The logarithm of each equation. Their sums down each string have imaginary parts within ±π."""
        at, equations = self.place(unknowns), self._equations
        roots, products = at.roots, [_ONE] * len(unknowns)
        for j in range(equations.sizes[0]):
            products[j] = self._phase
            for site, (_, copies) in enumerate(equations.sites):
                products[j] /= self.site_ratio(at, j, site) ** copies
        for j, k, half, is_link in self._pairs:
            x = roots[j] - roots[k]
            ratio = (at.link_factors[j] if is_link else x - half) / (x + half)
            products[j] *= ratio
            products[k] /= ratio
            if equations.is_open:
                x = roots[j] + roots[k]
                ratio = (x - half) / (x + half)
                products[j] *= ratio
                products[k] *= ratio
        for string in self.strings:
            total, previous = _ONE, acb(0)
            for j in string:
                total *= products[j]
                logarithm = total.log()
                products[j], previous = logarithm - previous, logarithm
        return products

    def jacobian(self, at: Places) -> acb_mat:
        """It is not finite if a factor may vanish."""
        columns, size = self._by_roots(at), len(at.roots)
        for string in self.strings:
            if len(string) > 1:
                self._change_unknowns(columns, string, at)
        return acb_mat(size, size, [x for column in columns for x in column]).transpose()

    def _by_roots(self, at: Places) -> list[list[acb]]:
        """The symmetric matrix of the derivatives, without those of the small factors of the links."""
        equations, roots = self._equations, at.roots
        rows = [[acb(0)] * len(roots) for _ in roots]
        for j in range(equations.sizes[0]):
            for site, (_, copies) in enumerate(equations.sites):
                top, bottom = self.site_factors(at, j, site)
                rows[j][j] += (0 if bottom is None else copies / bottom) - (0 if top is None else copies / top)
        for j, k, half, is_link in self._pairs:
            x = roots[j] - roots[k]
            own = slope = -1 / (x + half) if is_link else 1 / (x - half) - 1 / (x + half)
            if equations.is_open:
                x = roots[j] + roots[k]
                image = 1 / (x - half) - 1 / (x + half)
                own, slope = slope + image, slope - image
            rows[j][j] += own
            rows[k][k] += own
            rows[j][k] = rows[k][j] = -slope
        return rows

    def _change_unknowns(self, columns: list[list[acb]], string: list[int], at: Places) -> None:
        """A link moves the roots on its far side from the anchor, and adds ±w to the equations of its ends."""
        anchor, old = self._anchor(string), [columns[j] for j in string]
        columns[string[-1]] = [sum(entries, acb(0)) for entries in zip(*old)]
        for place, (upper, lower) in enumerate(pairwise(string)):
            moved, sign = (old[: place + 1], 1) if place < anchor else (old[place + 1 :], -1)
            by_deviation = [sign * sum(entries) for entries in zip(*moved)]
            columns[upper] = [x * at.deviations[upper] for x in by_deviation]
            columns[upper][upper] += 1
            columns[upper][lower] -= 1
            if upper == self._pinch:  # the lower root has n log(1 − d/z), with d/z = z^(n−1) e^w
                n, of_anchor = self._power, columns[string[-1]]
                of_anchor[:] = [x + y * n * at.by_z for x, y in zip(of_anchor, by_deviation)]
                of_anchor[lower] -= n * (n - 1) * at.by_square / (1 - at.by_z)
                columns[upper][lower] -= n * at.by_z / (1 - at.by_z)

    def readout(self, at: Places) -> list[acb]:
        """E, e^(2πik/L) and z. The first two mean nothing unless all sites stand at 0."""
        total, shift = acb(0), self._equations.to_sector()
        for j in range(self._equations.sizes[0] if len(self._centres) == 1 else 0):
            top, bottom = self.site_factors(at, j, 0)
            # The small factors of a pinched link give 1/z − 1/(z − d) = −(d/z²)/(1 − d/z).
            total += (0 if top is None else 1 / top) - (at.by_square / (1 - at.by_z) if bottom is None else 1 / bottom)
            shift *= self.site_ratio(at, j, 0)
        return [-_I * total, shift, at.z]
