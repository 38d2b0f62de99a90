"""The legs of a pair of polynomials: each site comes in from infinity, as P or Q gains a degree. A detour may follow.

    W(P, Q) = κ (τ y − σ (1 − τ)) y^(n−1)

τ is the leading coefficient of the polynomial that grows, and κ that of W for monic P and Q.
"""

from dataclasses import dataclass

import numpy as np
from flint import fmpq

from ..._algebra.circuits import Circuit, Trace, Tracer
from ..._algebra.polynomials import Poly, add, divide, monomial, multiply, negate, subtract
from ..._algebra.rings import Element, Ring
from ..._combinatorics.tableau import flipped_words, leads_its_pair
from ..._engine.border import Labels, Leg, Stage
from .model import AT_START, AT_TARGET, P_GROWS, Pair, PairModel, Place, substitute

_KEEP, _REFLECT = 0, 1  # the letters of the leg to a mirror image
_PLAIN_CHART = fmpq(0)
_TOLD_APART_IN_DOUBLES, _SPARE_DIGITS = 4, 16


def pair_routes(model: PairModel, words: Labels) -> Labels:
    """Two mirror images share all legs but one more, at the end."""
    detour = np.zeros((len(words), 1 if _has_detour(model) else 0), np.uint16)
    if not model.has_mirror:
        return np.hstack([words, detour])
    leads = leads_its_pair(words)[:, None]
    last = np.where(leads, _KEEP, _REFLECT).astype(np.uint16)
    return np.hstack([np.where(leads, words, flipped_words(words)), detour, last])


def _has_detour(model: PairModel) -> bool:
    return model.has_winding_roots or model.pi_terms > 0


@dataclass(frozen=True)
class PairGrowth(Stage):
    """Monic P and Q of these degrees. A point is their lower coefficients."""

    model: PairModel
    p_degree: int = 0
    q_degree: int = 0

    @property
    def sites(self) -> int:
        return self.p_degree + self.q_degree

    def least_digits(self) -> int:
        """Paths must tell close solutions apart, or else two of them may exchange their labels."""
        digits = self.model.splitting_digits
        return digits + _SPARE_DIGITS if digits > _TOLD_APART_IN_DOUBLES else 0

    def leg(self, letter: int) -> Leg:
        if self.sites == self.model.length:
            return _winding_detour(self) if self.model.has_winding_roots else _monic_detour(self)
        if letter == P_GROWS:
            grown = PairGrowth(self.model, self.p_degree + 1, self.q_degree)
        else:
            grown = PairGrowth(self.model, self.p_degree, self.q_degree + 1)
        is_solved = grown.sites == self.model.length and not _has_detour(self.model)
        leave, end = (grown._leave(), _Solved(self.model)) if is_solved else (_identity(grown.sites), grown)
        return Leg(self._enter(grown, letter), grown._system(letter), leave, end)

    def solution(self, trace: Trace) -> Pair:
        """From the inputs of a new circuit, with W(P, Q) = y^n."""
        ring = trace.ring
        p, q = self._monic(ring, trace.inputs(self.sites))
        return Pair([], _times(p, ring.inverse(self._kappa(ring))), q)

    def _monic(self, ring: Ring, point: list[Element]) -> tuple[Poly, Poly]:
        return [*point[: self.p_degree], ring.one], [*point[self.p_degree :], ring.one]

    def _wronskian(self, ring: Ring, p: Poly, q: Poly) -> Poly:
        model = self.model
        form = model.bilinear(ring, model.growth_chart, AT_START)
        return form.wronskian(p, model.length - model.magnons, form.shifted(q, model.magnons), pi=[])

    def _kappa(self, ring: Ring) -> Element:
        return self._wronskian(ring, monomial(ring, self.p_degree), monomial(ring, self.q_degree))[self.sites]

    def _enter(self, grown: "PairGrowth", letter: int) -> Circuit:
        trace = Trace()
        ring = trace.ring
        p, q = self._monic(ring, trace.inputs(self.sites))
        factor = ring.number(-self.model.arrival(grown.sites)) * grown._kappa(ring) * ring.inverse(self._kappa(ring))
        return trace.circuit(_times(p, factor) + q[:-1] if letter == P_GROWS else p[:-1] + _times(q, factor))

    def _system(self, letter: int) -> Circuit:
        trace = Trace()
        ring, unknowns, tau = trace.ring, trace.inputs(self.sites), trace.tau()
        if self.model.pi_terms:  # near a resonance, roots turn while the site is still far out
            tau = tau * tau
        p, q = self._monic(ring, unknowns)
        (p if letter == P_GROWS else q)[-1] = tau
        *lower, last = self._wronskian(ring, p, q)[: self.sites]
        site = ring.number(self.model.arrival(self.sites)) * self._kappa(ring)
        return trace.circuit([*lower, ring.dot([last, site], [ring.one, ring.one - tau])])

    def _leave(self) -> Circuit:
        trace = Trace()
        return _final_point(trace, self.model, self.solution(trace), self.model.growth_chart)


@dataclass(frozen=True)
class _Solved(Stage):
    """The points of the chain itself. On a leg from here nothing moves.

    The mirror y → −y takes the chart c to −c. So it is no change of signs in a point, and an image needs its own proof.
    """

    model: PairModel

    def leg(self, letter: int) -> Leg:
        size, system = self.model.length + 1, Trace()
        pair = self.model.pair_at(system.ring, system.inputs(size))
        system.tau()
        equations = self.model.bilinear(system.ring, self.model.chart, AT_TARGET).equations(pair, self.model.length)
        enter = self._reflection() if letter == _REFLECT else _identity(size)
        return Leg(enter, system.circuit(equations), _identity(size), self)

    def _reflection(self) -> Circuit:
        trace, model = Trace(), self.model
        pair = model.pair_at(trace.ring, trace.inputs(model.length + 1))
        p, q = ([-c if n % 2 else c for n, c in enumerate(form)] for form in (pair.p, pair.q))
        # At a resonance the twist is real, and so W(Q, P) = W(−P, Q).
        image = Pair(pair.pi, negate(p), q) if model.pi_terms else Pair([], q, p)
        return _final_point(trace, model, image, -model.chart)


def _identity(size: int) -> Circuit:
    trace = Trace()
    return trace.circuit(trace.inputs(size))


def _times(form: Poly, factor: Element) -> Poly:
    return [c * factor for c in form]


def _final_point(trace: Trace, model: PairModel, pair: Pair, chart: fmpq) -> Circuit:
    ring, degree = trace.ring, model.length - model.magnons
    place = Place([ring.zero, ring.one], [ring.one, ring.number(model.chart - chart)])
    pi, q = (substitute(ring, form, len(form) - 1, place) for form in (pair.pi, pair.q))
    moved = Pair(pi, substitute(ring, pair.p, degree, place), q)
    return trace.circuit(_point(ring, model, moved, model.chart, AT_TARGET))


def _point(ring: Ring, model: PairModel, pair: Pair, chart: fmpq, to_go: fmpq) -> list[Element]:
    """With a monic Q, and at a resonance with P reduced modulo Q."""
    leading = pair.q[-1]
    pi, p = _times(pair.pi, leading * leading), _times(pair.p, leading)
    q = [*_times(pair.q[:-1], ring.inverse(leading)), ring.one]
    if model.pi_terms:
        quotient, p = divide(ring, p, q)
        pi = add(ring, pi, model.bilinear(ring, chart, to_go).traded(quotient))
    return [*pi, *p, *q[:-1]]


def _monic_detour(stage: PairGrowth) -> Leg:
    """Only the twist moves, and no root goes to the infinity of the chart in which the chain grew."""
    model, chart, size = stage.model, stage.model.growth_chart, stage.model.length + 1
    enter, system, leave = Trace(), Trace(), Trace()
    start = _point(enter.ring, model, stage.solution(enter), chart, AT_START)
    pair = model.pair_at(system.ring, system.inputs(size))
    form = model.bilinear(system.ring, chart, system.ring.one - system.tau())
    end = _final_point(leave, model, model.pair_at(leave.ring, leave.inputs(size)), chart)
    return Leg(enter.circuit(start), system.circuit(form.equations(pair, model.length)), end, _Solved(model))


def _winding_detour(stage: PairGrowth) -> Leg:
    """Q stays on the unit sphere, and at a resonance P stays orthogonal to the multiples of Q."""
    model = stage.model

    def unknowns(trace: Trace) -> Pair:
        sizes = (model.pi_terms, model.length - model.magnons + 1, model.magnons + 1)
        return Pair(*map(trace.inputs, sizes))

    enter, system, leave = Trace(), Trace(), Trace()
    start = _on_sphere(enter.tracer, model, stage.solution(enter))
    ring, pair = system.ring, unknowns(system)
    equations = model.bilinear(ring, _PLAIN_CHART, ring.one - system.tau()).equations(pair, model.length)
    equations.append(ring.dot(pair.q, pair.q) - ring.one)
    equations += [ring.dot(pair.p[n:], pair.q) for n in range(model.pi_terms)]
    end = _final_point(leave, model, unknowns(leave), _PLAIN_CHART)
    return Leg(enter.circuit([*start.pi, *start.p, *start.q]), system.circuit(equations), end, _Solved(model))


def _on_sphere(ring: Tracer, model: PairModel, pair: Pair) -> Pair:
    factor = ring.inverse_root(ring.dot(pair.q, pair.q))
    p, q = _times(pair.p, ring.inverse(factor)), _times(pair.q, factor)
    basis: list[Poly] = []  # of the f, such that the fQ are orthonormal

    def projection(form: Poly) -> Poly:
        """The f for which fQ is nearest to the form."""
        total: Poly = []
        for f in basis:
            total = add(ring, total, _times(f, ring.dot(form, multiply(ring, f, q))))
        return total

    for n in range(model.pi_terms):
        f = subtract(ring, monomial(ring, n), projection(multiply(ring, monomial(ring, n), q)))
        multiple = multiply(ring, f, q)
        basis.append(_times(f, ring.inverse_root(ring.dot(multiple, multiple))))
    quotient = projection(p)
    pi = model.bilinear(ring, _PLAIN_CHART, AT_START).traded(quotient)
    return Pair(pi, subtract(ring, p, multiply(ring, quotient, q)), q)
