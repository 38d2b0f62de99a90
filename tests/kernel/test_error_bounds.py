"""The kernel's balls hold the true values, on every instruction set. Exact fractions and Arb are the judges."""

import random

import numpy as np
import pytest
from flint import arb, fmpq
from helpers import high_precision, tracker

from betheq._algebra.circuits import Trace
from betheq._algebra.decimals import Decimal, Decimals, parse_decimal
from betheq._algebra.rings import Ring
from betheq._balls import inside
from betheq._engine import kernel
from betheq._engine.proof import prove_in_arb
from betheq._engine.tracking import track


def random_formula(ring, x, seed):
    """Sums of 1 to 3,000 products, half of them followed by a sum that cancels nearly all digits."""
    chance, nodes = random.Random(seed), list(x)
    nodes += [ring.scalar(fmpq(chance.randint(-(10**9), 10**9), chance.randint(1, 10**9))) for _ in range(4)]
    first = list(nodes)
    for _ in range(12):
        count = chance.choice([1, 2, 5, 40, 3000 if seed % 8 == 0 else 100])
        xs, ys = chance.choices(nodes, k=count), chance.choices(first, k=count)
        nodes.append(ring.dot(xs, ys))
        if chance.random() < 0.5:
            nodes.append(nodes[-1] - ring.dot(ys[::-1], xs[::-1]))
    return nodes


@pytest.mark.parametrize("bits", [106, 107, 170, 220, 330, 380, 900, 5000])
def test_every_node_of_a_random_circuit(bits, build):
    for seed in range(24 if bits < 1000 else 3):
        chance = random.Random(seed)
        radius = seed % 3
        # Powers of two and their neighbours give the smallest leading limbs, and so the largest errors.
        mantissas = [chance.choice([10**60, 2**224, 2**223 + 1, 2**199]) + chance.getrandbits(160) for _ in range(5)]
        inputs = [Decimal(str(chance.choice([m, -m])), chance.choice([-60, -60, -66, -55]), radius) for m in mantissas]
        trace = Trace()
        circuit = trace.circuit(random_formula(trace.ring, trace.inputs(5), seed))
        found = kernel.enclose(circuit, Decimals.of([inputs], 5), bits)
        corner = [(int(x.mantissa) + chance.choice([-radius, radius])) * fmpq(10) ** x.exponent for x in inputs]
        for (middle, reach), value in zip(found, random_formula(Ring(fmpq(1)), corner, seed), strict=True):
            assert abs(middle - value) <= reach
        assert found[0][1] < abs(found[0][0]) * fmpq(2) ** -min(bits - 12, 190)


@pytest.mark.parametrize("rough_bits", [106, 200, 700])
@pytest.mark.parametrize(
    ("diagram", "thetas"),
    [((9, 7), None), ((4, 3, 2, 1), None), ((3, 2), "0,1/3,-2,7,1e-30"), ((2, 2, 1), "i/3,1,2+i,-1/2,0")],
    ids=str,
)
def test_proved_states_hold_arbs_values(diagram, thetas, rough_bits, build):
    chain, chance = tracker(diagram, None, thetas), random.Random(rough_bits)
    labels = chain.labels(None)
    labels = labels[sorted(chance.sample(range(len(labels)), 5))]
    guesses, _ = track(chain.start(), chain.routes(labels), 0)
    digits = chance.choice([25, 60, 300])
    ours = kernel.prove(kernel.Claim(chain.system, chain.readout, digits, digits, False), guesses, rough_bits)
    judged = prove_in_arb(kernel.Claim(chain.system, chain.readout, digits + 20, digits + 20, False), guesses)
    assert ours.holds.all() and judged.holds.all()
    for row in range(5):
        balls = ours.points.balls(row) + ours.values.balls(row)
        assert all(map(inside, judged.points.balls(row) + judged.values.balls(row), balls))
        assert all(x.rad() < (1 + abs(x)) * arb(10) ** (2 - digits) for x in balls)


def prove_square(constant, guess, within=False, digits=30):
    """x² = constant."""
    trace = Trace()
    (x,) = trace.inputs(1)
    system = trace.circuit([x * x - trace.ring.scalar(constant)])
    claim = kernel.Claim(system, trace.circuit([x * x * x]), digits, digits, within)
    return [kernel.prove(claim, Decimals.of([[parse_decimal(guess)]], 1), bits) for bits in (106, 300)]


def test_a_simple_zero_is_proved(build):
    for proved in prove_square(fmpq(2), "1.414", digits=1400) + prove_square(fmpq(2), "[1.414 +/- 1e-3]", True):
        with high_precision():
            assert proved.holds[0] and proved.points.number(0).overlaps(arb(2).sqrt())
            assert proved.values.number(0).overlaps(arb(8).sqrt())


@pytest.mark.parametrize(
    ("constant", "guess", "within"),
    [
        (fmpq(0), "1e-40", False),  # a double zero
        (fmpq(0), "0", False),
        (fmpq(-1), "0.3", False),  # no zero
        (fmpq(-1, 10**80), "1e-40", False),
        (fmpq(1, 10**60), "1e-30", False),  # another zero within 8 radii
        (fmpq(2), "[1.414 +/- 2e-4]", True),  # the zero is just outside the guess
        (fmpq(2), "1e5000", False),
        (fmpq(2), "1e-9999999", False),
    ],
    ids=str,
)
def test_nothing_else_is_proved(constant, guess, within, build):
    assert [proved.holds[0] for proved in prove_square(constant, guess, within)] == [False, False]


def test_a_result_does_not_depend_on_the_other_lanes_or_on_the_build(build, monkeypatch):
    chain = tracker((7, 5))
    claim = kernel.Claim(chain.system, chain.readout, 40, 40, False)

    def points(labels):
        return kernel.prove(claim, track(chain.start(), labels, 0)[0], 106).points.words

    together = points(chain.labels(None))
    assert np.array_equal(points(chain.labels(None)[5::7]), together[5::7])
    monkeypatch.setenv("BETHEQ_KERNEL", "baseline")
    assert np.array_equal(points(chain.labels(None)), together)


@pytest.mark.parametrize("guess", ["[1.000 +/- 1e-3]", "1.001"])
def test_a_zero_just_outside_the_guess_is_refused_by_both(guess):
    trace = Trace()
    (x,) = trace.inputs(1)
    system = trace.circuit([x - trace.ring.scalar(fmpq(1001 * 10**17 + 1, 10**20))])
    claim, guesses = kernel.Claim(system, system, 30, 30, True), Decimals.of([[parse_decimal(guess)]], 1)
    assert not kernel.prove(claim, guesses, 106).holds[0]
    assert not prove_in_arb(claim, guesses).holds[0]
