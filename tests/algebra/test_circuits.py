"""A traced formula gives what the formula itself gives."""

import pytest
from flint import acb, arb, fmpq, fmpq_mat, fmpq_poly
from helpers import high_precision, tiny
from hypothesis import given
from hypothesis import strategies as st

from betheq import ComputationError
from betheq._algebra.circuit_balls import CircuitSystem, evaluate
from betheq._algebra.circuits import Trace
from betheq._algebra.polynomials import determinant, divide, multiply, psi
from betheq._algebra.rings import Ring, ball_ring

RATIONALS = Ring(fmpq(1))
fractions = st.builds(fmpq, st.integers(-50, 50), st.integers(1, 9))


def formula(ring, x):
    quotient, remainder = divide(ring, psi(ring, multiply(ring, x[:3], x[1:])), [x[0], -x[3], ring.one])
    return [*quotient[:2], *remainder]


@given(st.lists(fractions, min_size=4, max_size=4))
def test_a_real_circuit_and_its_jacobian(x):
    trace = Trace()
    system = CircuitSystem(trace.circuit(formula(trace.ring, trace.inputs(4))))
    with high_precision():
        balls = list(map(arb, x))
        values, jacobian = system.values(balls), system.jacobian(balls)
        assert all(tiny(values[n, 0] - wanted) for n, wanted in enumerate(formula(RATIONALS, x)))
        for k in range(4):  # the slope along one unknown, from the formula over polynomials in the step
            moved = [fmpq_poly([value, int(n == k)]) for n, value in enumerate(x)]
            assert all(tiny(jacobian[n, k] - p[1]) for n, p in enumerate(formula(Ring(fmpq_poly([1])), moved)))


@given(st.lists(fractions, min_size=8, max_size=8))
def test_a_complex_circuit_is_a_real_one_of_twice_the_size(parts):
    trace = Trace(real=False)
    circuit = trace.circuit(formula(trace.ring, trace.inputs(4)))
    with high_precision():
        found = evaluate(circuit, list(map(arb, parts)))
        wanted = formula(ball_ring(real=False), list(map(acb, parts[::2], parts[1::2])))
        assert all(tiny(acb(re, im) - z) for re, im, z in zip(found[::2], found[1::2], wanted, strict=True))


def test_a_circuit_keeps_only_what_its_outputs_need():
    trace = Trace()
    x, y = trace.inputs(2)
    unused = x * y * trace.ring.scalar(fmpq(7))
    circuit = trace.circuit([x * trace.ring.one + unused * trace.ring.zero, y * y])
    assert (circuit.products, len(circuit.constants)) == (1, 2)


@given(
    st.integers(1, 5).flatmap(lambda n: st.lists(st.lists(fractions, min_size=n, max_size=n), min_size=n, max_size=n))
)
def test_the_determinant_without_division(rows):
    assert determinant(RATIONALS, [[[x] for x in row] for row in rows]) == [fmpq_mat(rows).det()]


@given(st.lists(fractions, max_size=8), st.lists(fractions, max_size=4))
def test_division_with_remainder(f, lower):
    quotient, remainder = divide(RATIONALS, f, [*lower, fmpq(1)])
    assert (fmpq_poly(quotient), fmpq_poly(remainder)) == divmod(fmpq_poly(f), fmpq_poly([*lower, 1]))


def test_a_system_that_divides_has_no_jacobian():
    trace = Trace()
    (x,) = trace.inputs(1)
    system = CircuitSystem(trace.circuit([trace.tracer.inverse(x) - trace.ring.one]))
    with pytest.raises(ComputationError, match="must be polynomial"):
        system.jacobian([arb(1)])
