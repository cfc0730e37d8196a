import math

import numba
import numpy as np

from dvsweep.kernels.numerics import elementary


@numba.njit
def elementary_values(x, y):
    out = np.empty((4, x.size))
    for i in range(x.size):
        out[0, i] = elementary.atan2(y[i], x[i])
        out[1, i], out[2, i] = elementary.sincos(20 * math.sin(x[i]))
        out[3, i] = elementary.log(abs(y[i]))
    return out


def test_elementary_functions_match_libm():
    random = np.random.default_rng(0)
    x, y = random.normal(size=(2, 500_000)) * 10.0 ** random.integers(-12, 12, (2, 500_000)).clip(
        -9, 0
    )
    x[:4], y[:4] = [1, 0, -1, 0], [1, 1, 1e-300, -1]
    angle, sine, cosine, log = elementary_values(x, y)
    assert np.degrees(np.abs(angle - np.arctan2(y, x))).max() < 1e-12
    np.testing.assert_allclose(
        [sine, cosine], [np.sin(20 * np.sin(x)), np.cos(20 * np.sin(x))], atol=1e-14, rtol=0
    )
    np.testing.assert_allclose(log, np.log(np.abs(y)), rtol=1e-15, atol=1e-15)
