"""The paper's step experiment with its field, on the stack that the paper names: SciPy's BDF."""

import numpy as np
import scipy.integrate
import scipy.linalg
import scipy.sparse
from numpy.typing import NDArray

Array = NDArray[np.float64]

UNKNOWNS: int = 1023
WIDTH: float = 1 / (UNKNOWNS + 1)
ORDER: int = 6


def stencil(*weights: float) -> Array:
    return scipy.sparse.diags(weights, (-1, 0, 1), shape=(UNKNOWNS, UNKNOWNS)).toarray()


def generation(time: float) -> float:
    quarters = (0, 1, 2 - 1e-9, 2, 5 - 1e-9, 5, 6, 7)
    return 2.15 * float(np.interp(20 * time, quarters, (0, 1, 1, 0, 0, 1, 1, 0)))


def trajectory(times: Array) -> Array:
    mass = WIDTH / 6 * stencil(1, 4, 1)
    transport = 0.063 * (stencil(-1, 2, -1) / WIDTH - 23.84 * stencil(-0.5, 0, 0.5))
    inverse_mass = np.linalg.inv(mass)
    system = -inverse_mass @ transport - np.identity(UNKNOWNS) / 3.92
    source = WIDTH * inverse_mass.sum(axis=1)

    def rate(time: float, density: Array) -> Array:
        return system @ density + generation(time) * source

    return scipy.integrate.solve_ivp(
        rate, times[[0, -1]], np.zeros(UNKNOWNS), method="BDF", t_eval=times, jac=system,
        rtol=1e-6, atol=1e-9,
    ).y


def spectral_radius() -> float:
    times = np.arange(2001) / 2000
    density = trajectory(times)
    control = np.tile([generation(time) for time in times[:-1]], (UNKNOWNS, 1))
    left, values, right = scipy.linalg.svd(np.r_[density[:, :-1], control], full_matrices=False)
    modes = scipy.linalg.svd(density[:, 1:], full_matrices=False)[0][:, :ORDER]
    pseudoinverse = (right[:ORDER].T / values[:ORDER]) @ (left[:UNKNOWNS, :ORDER].T @ modes)
    return float(max(abs(scipy.linalg.eigvals(modes.T @ density[:, 1:] @ pseudoinverse))))


if __name__ == "__main__":
    print(f"spectral radius {spectral_radius():.6f}")
