"""The nested algebraic Bethe ansatz: one B-operator for each root, from the innermost level out.

Strings cancel many digits. So they come first, while the vector is short, and as many steps as need it are done in
balls. The rest is done in doubles, or in sums of two.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import comb

import numpy as np
from flint import acb, arb

from .._balls import precision
from .lattice import Lattice, Nesting
from .numbers import Numbers, in_doubles, in_twofold, times, zeros_like
from .words import Amplitudes, Counts, branches, changed, word_count

# By the letters on the chain: a row for each of its words, and a column for each word of the auxiliary sites that wait.
Blocks = dict[Counts, Numbers]
_TWOFOLD_COST, _BALL_COST = 8, 80  # of an operation, in those on doubles
_LEAST_BITS = 110  # of a vector in balls, to fill two doubles


class LostDigits(Exception):
    """The balls have become too wide."""


@dataclass(frozen=True)
class Step:
    level: Nesting
    number: int  # of the root in its level
    letters: Counts  # of the level's chain and of its auxiliary sites, before any has passed
    size: int  # of the result

    @property
    def root(self) -> acb:
        return self.level.roots[self.number]

    @property
    def cost(self) -> int:
        return self.size * len(self.level.sites)


def steps_of(lattice: Lattice, levels: Sequence[Nesting]) -> list[Step]:
    """The finished vector of each level is the state of the auxiliary sites for the one before it."""
    steps: list[Step] = []
    inner = lattice.words.counts
    for level in levels:
        inner = changed(inner, level.vacuum, -inner[level.vacuum])
        letters, sites = changed(inner, level.vacuum, len(level.sites)), len(level.sites)
        sizes = [comb(sites, number + 1) * word_count(inner) for number in range(len(level.roots))]
        steps = [Step(level, number, letters, size) for number, size in enumerate(sizes)] + steps
    return steps


def bethe_vectors(lattice: Lattice, steps: Sequence[Step], bits: int) -> Iterator[Amplitudes]:
    """The same vector, ever more accurately. Between two of them, the balls take about as long as the rest."""
    blocks: Blocks = {(): np.array([[acb(1)]], object)}
    convert: Callable[[Numbers], Numbers] = in_doubles
    cost, spent = 1, 0
    delicate = [n for n, step in enumerate(steps) if lattice.needs_extra_precision(step.root)]
    for done, step in enumerate(steps):
        spent += _BALL_COST * step.cost
        if done > max(delicate, default=-1) and spent > cost * sum(later.cost for later in steps[done:]):
            yield _finished(lattice, steps[done:], {counts: convert(block) for counts, block in blocks.items()})
            convert, cost, spent = in_twofold, _TWOFOLD_COST, 0
        with precision(bits):
            blocks, bits = _scaled_balls(_take(lattice, step, blocks), bits)
    yield _finished(lattice, [], blocks)


def _finished(lattice: Lattice, steps: Sequence[Step], blocks: Blocks) -> Amplitudes:
    with np.errstate(all="ignore"):  # an overflow fails the test of the residual
        for step in steps:
            blocks = _take(lattice, step, blocks)
            scale = 1 / acb(max(np.abs(in_doubles(block)).max() for block in blocks.values()))
            blocks = {counts: times(block, scale) for counts, block in blocks.items()}
    (vector,) = blocks.values()
    return in_doubles(vector).ravel()


def _take(lattice: Lattice, step: Step, blocks: Blocks) -> Blocks:
    """The first auxiliary site that waits passes the chain, and leaves as the vacuum."""
    level, vacuum = step.level, step.level.vacuum
    if step.number == 0:
        (inner,) = blocks.values()
        blocks = {changed((0,) * len(step.letters), vacuum, len(level.sites)): inner.reshape(1, -1)}
    entering: dict[Counts, dict[int, Numbers]] = {}
    for counts, block in blocks.items():
        waiting = changed(tuple(total - count for total, count in zip(step.letters, counts)), vacuum, -step.number)
        for flavour, branch in branches(waiting).items():
            entering.setdefault(changed(counts, flavour, 1), {})[flavour] = block[:, branch.span]
    result = {}
    for counts, parts in entering.items():
        words = lattice.words.recounted(counts)
        array = zeros_like(next(iter(parts.values())), words.size)
        for flavour, part in parts.items():
            array[words.ending(flavour)] = part
        lattice.create(words, array, level, step.root)
        result[changed(counts, vacuum, -1)] = array[lattice.leaving(words, vacuum)]
    return result


def _scaled_balls(blocks: Blocks, bits: int) -> tuple[Blocks, int]:
    """With the largest near 1; and the precision that is still of use after what has cancelled."""
    balls = [x for block in blocks.values() for x in block.flat]
    largest: arb = max(x.abs_lower() for x in balls)
    if not (largest > 0 and all(x.is_finite() for x in balls)):
        raise LostDigits
    right_bits = acb(largest, arb(0, max(x.rad() for x in balls))).rel_accuracy_bits()
    if right_bits < _LEAST_BITS:
        raise LostDigits
    scale = 1 / acb(largest)
    return {counts: times(block, scale) for counts, block in blocks.items()}, min(bits, right_bits + 32)
