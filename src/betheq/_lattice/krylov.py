"""The part of a vector that an operator annihilates: ψ − A y, with the y of a Krylov space that makes |Aψ| least."""

from math import hypot

import numpy as np

from .charges import Operator
from .words import Amplitudes

_FLOOR = 1e-15  # of |Aψ| for a unit vector and |A| ≈ 1; below it, steps only fit the rounding errors
_MOST_STORED = 5 * 10**7  # numbers in a Krylov basis
_MOST_STORED_STEPS = 4000


def hermitian_null_part(operator: Operator, start: Amplitudes, most_steps: int) -> Amplitudes:
    """By MINRES (Paige and Saunders), which keeps no basis."""
    result, vector = start.copy(), operator(start)
    residual = float(np.linalg.norm(vector))
    if residual <= _FLOOR:
        return result
    vector /= residual
    previous, direction, older_direction = np.zeros((3, len(start)), np.complex128)
    beta, cosine, sine, older_cosine, older_sine = 0.0, 1.0, 0.0, 1.0, 0.0
    for _ in range(most_steps):
        following = operator(vector) - beta * previous
        alpha = np.vdot(vector, following).real
        following -= alpha * vector
        next_beta = float(np.vdot(following, following).real) ** 0.5
        # The new column of the tridiagonal matrix, after the two rotations before it.
        top, turned = older_sine * beta, older_cosine * beta
        middle, bottom = cosine * turned + sine * alpha, cosine * alpha - sine * turned
        pivot = hypot(bottom, next_beta)
        if pivot <= _FLOOR:
            break
        older_cosine, older_sine, cosine, sine = cosine, sine, bottom / pivot, next_beta / pivot
        older_direction, direction = direction, (vector - middle * direction - top * older_direction) * (1 / pivot)
        result -= cosine * residual * direction
        residual *= -sine
        if abs(residual) <= _FLOOR:
            break
        previous, vector, beta = vector, following * (1 / next_beta), next_beta
    return result


def null_part(operator: Operator, start: Amplitudes, goal: float) -> Amplitudes:
    """By GMRES (Saad and Schultz), for any operator. It stops when |Aψ| has reached the goal."""
    first = operator(start)
    residual = float(np.linalg.norm(first))
    if residual <= goal:
        return start
    most_steps = min(len(start), _MOST_STORED // len(start), _MOST_STORED_STEPS)
    basis = np.empty((most_steps + 1, len(start)), np.complex128)
    hessenberg = np.zeros((most_steps + 1, most_steps), np.complex128)
    left_null = np.ones(most_steps + 1, np.complex128)  # of the Hessenberg matrix: |Aψ| falls as its norm grows
    basis[0] = first / residual
    for steps in range(1, most_steps + 1):
        vector, column = operator(basis[steps - 1]), hessenberg[: steps + 1, steps - 1]
        for _ in range(2):
            overlaps = (basis[:steps] @ vector.conj()).conj()
            vector -= overlaps @ basis[:steps]
            column[:steps] += overlaps
        column[steps] = np.linalg.norm(vector)
        if column[steps].real <= _FLOOR:
            break
        basis[steps] = vector / column[steps]
        left_null[steps] = -(left_null[:steps] @ column[:steps]) / column[steps]
        if residual <= goal * np.linalg.norm(left_null[: steps + 1]):
            break
    target = np.zeros(steps + 1, np.complex128)
    target[0] = residual
    weights = np.linalg.lstsq(hessenberg[: steps + 1, :steps], target, rcond=1e-13)[0]
    result: Amplitudes = start - weights @ basis[:steps]
    return result
