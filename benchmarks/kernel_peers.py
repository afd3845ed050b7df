"""The programs that the kernel is measured against. Each has `step(cycles)` and `read()`."""

import importlib.util
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import scipy.fft

from sca_desktop.engine.dispersion import frequency
from sca_desktop.engine.kernel.vectors import aligned_zeros, lane_count, load, plus_product, pointer_to, store
from sca_desktop.engine.machine import usable_cores
from sca_desktop.engine.reference import build_layer

HAS_TROTTERSUZUKI = importlib.util.find_spec("trottersuzuki") is not None


@numba.njit(parallel=True, fastmath=True)
def _layer_along_rows(psi, parity, a, b, c):
    width = psi.shape[1]
    for row in numba.prange(psi.shape[0]):
        for bond in range(width // 2):
            first = 2 * bond + parity
            second = first + 1 if first + 1 < width else 0
            u, v = psi[row, first], psi[row, second]
            psi[row, first] = a[row, bond] * u + b[row, bond] * v
            psi[row, second] = c[row, bond] * u + a[row, bond] * v


@numba.njit(parallel=True, fastmath=True)
def _layer_across_rows(psi, parity, a, b, c):
    sheets, bonds, width = a.shape
    for pair in numba.prange(sheets * bonds):
        sheet, bond = np.intp(pair) // bonds, np.intp(pair) % bonds
        first = 2 * bond + parity
        second = (first + 1) % (2 * bonds)
        for x in range(width):
            u, v = psi[sheet, first, x], psi[sheet, second, x]
            psi[sheet, first, x] = a[sheet, bond, x] * u + b[sheet, bond, x] * v
            psi[sheet, second, x] = c[sheet, bond, x] * u + a[sheet, bond, x] * v


class PlainNumba:
    """The obvious compiled kernel: `prange`, complex128, one pass per layer, in the alternating order."""

    def __init__(self, psi, fields):
        self._psi = np.array(psi, complex)
        self._layers = [self._layer(fields, axis, parity) for axis in range(psi.ndim) for parity in (0, 1)]
        self._cycle = 0

    def _layer(self, fields, axis, parity):
        own, other, partner, dimension = build_layer(fields, axis, parity)
        first = np.arange(parity, len(partner), 2)
        blocks = (
            own.take(first, dimension),
            other.take(first, dimension),
            other.take(partner[first], dimension),
        )
        psi, *blocks = (
            array.reshape(int(np.prod(array.shape[:dimension])), array.shape[dimension], *[-1][:axis])
            for array in (self._psi, *blocks)
        )
        return _layer_across_rows if axis else _layer_along_rows, (psi, parity, *blocks)

    def step(self, cycles):
        for _ in range(cycles):
            for index in range(len(self._layers)):
                apply, arguments = self._layers[index ^ self._cycle % 2]
                apply(*arguments)
            self._cycle += 1

    def read(self):
        return self._psi


class TrotterSuzuki:
    """The `trottersuzuki` package on a square grid. One of its iterations is two cycles.

    It has no walls, so it gets a potential, which costs it the same whatever its values.
    """

    def __init__(self, psi, theta, potential):
        import trottersuzuki

        # It holds these by bare pointers, so they have to be kept alive here.
        self._grid = trottersuzuki.Lattice2D(len(psi), float(len(psi)))
        self._state = trottersuzuki.State(self._grid)
        self._state.init_state_matrix(psi.real.copy(), psi.imag.copy())
        self._potential = trottersuzuki.Potential(self._grid)
        self._potential.init_potential(lambda x, y: 0.0)
        self._potential.init_potential_matrix(np.array(potential, float))
        self._hamiltonian = trottersuzuki.Hamiltonian(self._grid, self._potential, 1 / (2 * theta))
        self._solver = trottersuzuki.Solver(self._grid, self._state, self._hamiltonian, 2.0)

    def step(self, cycles):
        self._solver.evolve(cycles // 2)

    def read(self):
        return np.sqrt(self._state.get_particle_density()) * np.exp(1j * self._state.get_phase())


class SplitStep:
    """A split-step FFT solver with the automaton's dispersion, taking one step per cycle."""

    def __init__(self, psi, theta, potential):
        self._psi = np.array(psi, complex)
        along_y, along_x = (frequency(2 * np.pi * np.fft.fftfreq(n), theta, "alternating") for n in psi.shape)
        self._drift = np.exp(-1j * (along_y[:, None] + along_x))
        self._kick = np.exp(-1j * potential)
        self._options = {"workers": usable_cores(), "overwrite_x": True}

    def step(self, cycles):
        for _ in range(cycles):
            spectrum = scipy.fft.fft2(self._psi, **self._options)
            spectrum *= self._drift
            self._psi = scipy.fft.ifft2(spectrum, **self._options)
            self._psi *= self._kick

    def read(self):
        return self._psi


@numba.njit(nogil=True)
def _multiply_add(numbers, repeats):
    """Twelve independent multiply-adds of whole vectors, over and over, all in registers."""
    at = pointer_to(numbers, 0)
    x, y = load(at, 6)
    (a, b), (c, d), (e, f) = load(at, 0), load(at, 1), load(at, 2)
    (g, h), (i, j), (k, m) = load(at, 3), load(at, 4), load(at, 5)
    for _ in range(repeats):
        a, b, c = plus_product(a, x, y), plus_product(b, x, y), plus_product(c, x, y)
        d, e, f = plus_product(d, x, y), plus_product(e, x, y), plus_product(f, x, y)
        g, h, i = plus_product(g, x, y), plus_product(h, x, y), plus_product(i, x, y)
        j, k, m = plus_product(j, x, y), plus_product(k, x, y), plus_product(m, x, y)
    for index, pack in enumerate(((a, b), (c, d), (e, f), (g, h), (i, j), (k, m))):
        store(at, index, pack)


class Ceiling:
    """Only the arithmetic of the free 2D rule as written: 16 multiply-adds a cell-cycle, on all cores."""

    def __init__(self, cells):
        self._lanes, self._cores = lane_count(np.float64), usable_cores()
        self._repeats_per_cycle = 16 * cells / (12 * self._lanes * self._cores)
        self._pool = ThreadPoolExecutor(self._cores)

    def step(self, cycles):
        def work(_):
            _multiply_add(aligned_zeros(14 * self._lanes, np.float64), int(cycles * self._repeats_per_cycle))

        list(self._pool.map(work, range(self._cores)))
