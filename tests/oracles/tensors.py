"""The operators of the manual on full tensors, with an axis for each site. Nothing is shared with the package."""

from functools import reduce

import numpy as np


def tensor_of(vector):
    length = vector.words.shape[1]
    dense = vector.dense()
    return dense.reshape((round(len(dense) ** (1 / length)),) * length)


def along(values, axis, tensor):
    """A diagonal operator of one site, ready to multiply the tensor."""
    return np.reshape(values, [-1 if n == axis else 1 for n in range(tensor.ndim)])


def parity(tensor, axis, bosons):
    return along((np.arange(tensor.shape[axis]) >= bosons).astype(int), axis, tensor)


def permuted(tensor, i, j, bosons):
    """The graded P_ij, for i < j."""
    if bosons == len(tensor):
        return tensor.swapaxes(i, j)
    x, y = parity(tensor, i, bosons), parity(tensor, j, bosons)
    between = sum(parity(tensor, n, bosons) for n in range(i + 1, j))
    return (-1) ** (x * y + (x + y) * between) * tensor.swapaxes(i, j)


def shift_factors(tensor, twists, bosons):
    others = sum(parity(tensor, n, bosons) for n in range(1, tensor.ndim))
    return (-1) ** (parity(tensor, 0, bosons) * others) * along(twists, 0, tensor)


def shifted(tensor, twists, bosons):
    """U|c_1 … c_L⟩ = ±z_{c_1}|c_2 … c_L c_1⟩."""
    return np.moveaxis(shift_factors(tensor, twists, bosons) * tensor, 0, -1)


def bond(tensor, site, bosons, delta=1):
    letters = np.arange(len(tensor))
    differ = along(letters, site, tensor) != along(letters, site + 1, tensor)
    return tensor + (delta - 1) * differ * tensor - permuted(tensor, site, site + 1, bosons)


def open_hamiltonian(tensor, bosons, delta=1):
    return sum(bond(tensor, site, bosons, delta) for site in range(tensor.ndim - 1))


def closed_hamiltonian(tensor, twists, bosons, delta=1):
    back = np.moveaxis(tensor, -1, 0) / shift_factors(tensor, twists, bosons)
    return open_hamiltonian(tensor, bosons, delta) + shifted(bond(back, 0, bosons, delta), twists, bosons)


def traced(tensor, weights, factors):
    """Σ_a weights[a] ⟨a|factors|a⟩, with the auxiliary site on axis 0. The last factor acts first."""
    total = 0
    for a, weight in enumerate(weights):
        extended = np.multiply.outer(np.eye(len(weights))[a], tensor)
        total = total + weight * reduce(lambda x, factor: factor(x), reversed(factors), extended)[a]
    return total


def lax(u, site, bosons):
    return lambda x: u * x - 1j * permuted(x, 0, site, bosons)


def supertrace(twists, bosons):
    return [z if a < bosons else -z for a, z in enumerate(twists)]


def closed_transfer(tensor, u, thetas, twists, bosons):
    factors = [lax(u - theta, site, bosons) for site, theta in enumerate(thetas, 1)]
    return traced(tensor, supertrace(twists, bosons), factors)


def double_row_transfer(tensor, u, bosons, inner=None, outer=None):
    ones = np.ones(len(tensor))
    row = [lax(u, site, bosons) for site in range(1, tensor.ndim + 1)]
    factors = [*reversed(row), lambda x: along(ones if inner is None else inner, 0, x) * x, *row]
    return traced(tensor, supertrace(ones if outer is None else outer, bosons), factors)


def six_vertex_transfer(tensor, a, b, c, twist):
    matrix = np.array([[a, 0, 0, 0], [0, b, c, 0], [0, c, b, 0], [0, 0, 0, a]]).reshape(2, 2, 2, 2)

    def vertex(site):
        return lambda x: np.moveaxis(np.tensordot(matrix, x, [(2, 3), (0, site)]), 1, site)

    return traced(tensor, [1, twist], [vertex(site) for site in range(1, tensor.ndim + 1)])


def raised(tensor, flavour, bosons):
    """Σ_j e_{a,a+1} on site j."""
    total = np.zeros_like(tensor)
    for site in range(tensor.ndim):
        passed = sum(parity(tensor, n, bosons) for n in range(site)) if flavour + 1 == bosons else 0
        np.moveaxis(total, site, 0)[flavour] += np.moveaxis((-1) ** passed * tensor, site, 0)[flavour + 1]
    return total
