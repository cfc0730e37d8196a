import numpy as np
import pytest

from dvsweep.kernels.optimizer import warm_starts
from dvsweep.kernels.optimizer.multistart import COLUMNS
from dvsweep.kernels.optimizer.workspace import SLOTS


@pytest.mark.parametrize("size", [1, 15, 17, 256, 257, 9000])
def test_the_cases_found_are_nearly_as_near_as_brute_force_finds(size):
    random = np.random.default_rng(size)
    features = random.integers(-127, 128, (size, warm_starts.FEATURES))
    features = features[features[:, 0].argsort()]  # so that some boxes can be skipped
    points = random.integers(-127, 128, (size, SLOTS))
    table = warm_starts.WarmStartTable(features, points)
    for count in (1, 4, 10, 128):
        wanted = random.uniform(-150, 150, warm_starts.FEATURES)
        starts = np.zeros((count, COLUMNS))
        found = warm_starts.fill_nearest(
            table.table, tuple(wanted * warm_starts.FEATURE_UNIT), starts
        )
        distances = ((features - wanted) ** 2).sum(1)
        chosen = [
            np.abs(warm_starts.UNIT * points - s[:SLOTS]).sum(1).argmin() for s in starts[:found]
        ]
        assert found == len(set(chosen)) == min(count, size)
        assert (np.diff(distances[chosen]) > -1).all()
        assert (distances[chosen] <= warm_starts.SLACK * np.sort(distances)[:found] + 1).all()
