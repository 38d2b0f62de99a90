"""The solvers that find all states of the XXZ chain: continuation, diagonalisation, and one magnon in closed form."""

from collections import defaultdict
from fractions import Fraction
from itertools import combinations

from flint import acb, arb, fmpq

from ..._algebra.circuits import Trace
from ..._algebra.rings import Complex
from ..._balls import rational
from ..._engine.border import Guesser, Stage
from ..._errors import InputError
from ..._systems.pair.chain import PairChain
from ..._systems.pair.diagonalisation import Diagonalisation, SectorMatrix
from ..._systems.pair.one_magnon import PairMagnon
from ..._systems.pair.solver import PairContinuation
from ..._systems.waves.waves import RunningWave, Vacuum
from .problem import XXZProblem
from .wronskian import Anisotropic, phase

_LARGEST_DELTA = 10**24


class XXZContinuation(PairContinuation):
    model: Anisotropic

    def start(self) -> Stage | Guesser:
        if self.model.delta > _LARGEST_DELTA and self.model.magnons > 1:
            raise InputError(
                f"|Delta| may be at most {_LARGEST_DELTA:.0e} with two magnons or more, for beyond that their bound "
                "states cannot be followed. Take a smaller Delta: the levels are those of the Ising chain to 1/Delta"
            )
        return super().start()

    def untwisted(self, trace: Trace, shift: Complex) -> Complex:
        return shift * phase(trace.ring, self.model.angle * Fraction(-self.model.magnons, self.model.length))

    def seconds_per_path(self) -> float:
        size = self.problem.length / 18
        seconds = (1e-4 + 3e-4 * size**3) * self.slowdown() + 2e-4 * size**12
        for_winding = 3 if self.model.has_winding_roots else 1
        for_mirror = 0.65 if self.model.has_mirror else 1
        return seconds * for_winding * for_mirror


class XXZDiagonalisation(Diagonalisation):
    problem: XXZProblem

    def block(self, sector: int) -> SectorMatrix:
        """On the states Σ_l e^(−2πikl/L) U^l |word⟩, with the twist spread evenly over the bonds."""
        length, delta = self.problem.length, rational(self.problem.delta)
        cycles = [cycle for cycle in _cycles(length, self.problem.magnons) if sector * len(cycle) % length == 0]
        places = {word: (index, shifts) for index, cycle in enumerate(cycles) for shifts, word in enumerate(cycle)}
        hop = acb(0, self.problem.angle.ball() / length).exp()
        entries: dict[tuple[int, int], acb] = defaultdict(acb)
        for column, cycle in enumerate(cycles):
            word = cycle[0]
            for site in word:
                for step, amplitude in ((-1, hop), (1, hop.conjugate())):
                    if (target := (site + step) % length) in word:
                        continue
                    entries[column, column] += delta
                    if (moved := word - {site} | {target}) in places:
                        row, shifts = places[moved]
                        turn = acb(fmpq(2 * sector * shifts, length)).exp_pi_i()
                        entries[row, column] -= amplitude * turn * arb(fmpq(len(cycle), len(cycles[row]))).sqrt()
        return SectorMatrix.of_complex(entries, len(cycles))


def _cycles(length: int, magnons: int) -> list[list[frozenset[int]]]:
    """The orbits of the shift U on the sets of sites with spin down."""
    cycles, seen = [], set()
    for word in map(frozenset, combinations(range(length), magnons)):
        cycle = []
        while word not in seen:
            seen.add(word)
            cycle.append(word)
            word = frozenset((site - 1) % length for site in word)
        if cycle:
            cycles.append(cycle)
    return cycles


class XXZMagnon(PairMagnon):
    """E = 2Δ − 2 cos p in the chain with Δ ≥ 0."""

    def __init__(self, chain: PairChain) -> None:
        model = chain.model
        assert isinstance(model, Anisotropic)
        running = RunningWave(model.length, model.angle, model.angle.rational_phase(), chart=model.chart)
        super().__init__(chain, running if model.magnons else Vacuum())
        self.scale = fmpq(chain.pair_system.scale.sign)
        self.offset = self.scale * rational(2 * model.delta - 2) * model.magnons
