"""Launch periods, against brute force."""

import numpy as np
import pytest
import xarray as xr
from support import cli, same_bits

import dvsweep
from dvsweep import best_period

pytestmark = pytest.mark.filterwarnings("ignore:.*where the curve of:dvsweep.CellWarning")
DAY = np.timedelta64(1, "D")
FIRST = np.datetime64("2030-01-01", "s")


def random_result(seed, second):
    """With unsolved cells, a third axis, and its axes and dates in any order."""
    random = np.random.default_rng(seed)
    later = FIRST + DAY * np.arange(100, 112)
    coords = {"departure": random.permutation(FIRST + DAY * np.arange(15)), "raan": [1.0, 2.0]}
    coords[second] = later if second == "arrival" else 86400.0 * np.arange(100, 112)
    dims = random.permutation(list(coords)).tolist()
    dv = random.random([len(coords[dim]) for dim in dims])
    status = np.uint8(5) * (random.random(dv.shape) < 0.2)
    return xr.Dataset(
        {"dv": (dims, np.where(status, np.nan, dv)), "status": (dims, status)}, coords
    )


def brute_force(result, days, sense, fixed_arrival):
    table = result.to_dataframe().reset_index().dropna()
    if "arrival" not in table:
        table["arrival"] = table.departure + table.cruise_time.astype("timedelta64[s]")
    runs = []
    for _, cells in table.groupby("arrival") if fixed_arrival else [(None, table)]:
        daily = (sense * cells.dv).groupby(cells.departure).min()
        for start in daily.index:
            run = daily.reindex([start + DAY * n for n in range(days)])
            runs += [(run.max(), start)] * bool(run.notna().all())
    return min(runs)


@pytest.mark.parametrize("second", ["arrival", "cruise_time"])
@pytest.mark.parametrize("fixed_arrival", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_it_matches_brute_force(monkeypatch, second, fixed_arrival, seed):
    monkeypatch.setattr(best_period, "SLAB", 50)
    result, days, sense = random_result(seed, second), 1 + seed, (-1) ** seed
    asked = {"minimize" if sense > 0 else "maximize": "dv"}
    period = dvsweep.launch_period(result, days, fixed_arrival=fixed_arrival, **asked)
    worst, start = brute_force(result, days, sense, fixed_arrival)
    assert (sense * period.dv).max() == worst
    np.testing.assert_array_equal(period.departure, start.to_datetime64() + DAY * np.arange(days))
    cells = result.sel({dim: period[dim].variable for dim in result.dims})
    np.testing.assert_array_equal(cells.dv, period.dv)


@pytest.fixture(scope="module")
def proposal():
    with pytest.warns(dvsweep.CellWarning, match="C3 is above 60"):
        return dvsweep.run("mars-proposal")


def test_the_mars_proposal_has_the_period_that_was_found_by_hand(proposal):
    period = dvsweep.launch_period(proposal.sel(arrival=["2029-09-14"]), maximize="final_mass")
    ends = period.isel(departure=[0, -1])
    assert ends.departure.values.astype("M8[D]").astype(str).tolist() == [
        "2028-11-03",
        "2028-11-22",
    ]
    np.testing.assert_allclose(ends.c3, [12.74, 9.19], atol=0.006)
    np.testing.assert_allclose(ends.dv, [0.956, 0.933], atol=6e-4)
    assert same_bits(dvsweep.run(dvsweep.Study.from_result(period))[["final_mass"]], period)


def test_it_says_if_the_grid_is_coarse_or_no_run_is_feasible(proposal):
    with pytest.warns(UserWarning, match="5 days apart"):
        coarse = dvsweep.launch_period(proposal.isel(departure=slice(None, None, 5)))
    assert coarse.sizes["departure"] == 5
    with pytest.raises(dvsweep.NoSolutionError, match="no run of 100 days"):
        dvsweep.launch_period(proposal, 100, fixed_arrival=True)
    with pytest.raises(dvsweep.InputError, match="do not cover 15 days"):
        dvsweep.launch_period(proposal.isel(departure=[*range(10), *range(30, 40)]), 15)
    with pytest.raises(dvsweep.InputError, match="no departure dates"):
        dvsweep.launch_period(dvsweep.hohmann(initial_radius=7e3, final_radius=[9e3]))


def test_a_reduced_result_and_a_finer_grid_give_one_cell_a_day():
    dates = {"start": "2026-10-01", "stop": "2026-11-30", "step": "12 hours"}
    window = {"target": "mars", "departure": dates, "cruise_time": 86400.0 * np.arange(250, 330)}
    whole = dvsweep.launch_period(dvsweep.launch_window(**window), 10)
    reduced = dvsweep.launch_window(**window, minimize="c3", over="cruise_time")
    assert whole.sizes["departure"] == 10
    assert same_bits(dvsweep.launch_period(reduced, 10)[["c3", "cruise_time"]], whole)
    (marks,) = (line for line in dvsweep.plot(whole).axes[0].lines if line.get_gid() == "period")
    np.testing.assert_allclose(marks.get_ydata(), whole.cruise_time / 86400)


@pytest.mark.parametrize("name", ["p.nc", "p.zarr", "p.csv", "p.png"])
def test_the_command_prints_the_open_middle_and_close(folder, proposal, name):
    dvsweep.run("mars-proposal", output="m.nc").close()
    done = cli("period", "m.nc", "--fixed-arrival", "--days", 21, "-o", name)
    period = dvsweep.launch_period(proposal, 21, fixed_arrival=True)
    dates = period.departure.values[[0, 10, 20]].astype("M8[D]").astype(str).tolist()
    assert done.stdout.splitlines()[2].split() == ["departure", *dates], done.stderr
    assert (folder / name).exists()
    if name.endswith((".nc", ".zarr")):
        with dvsweep.open_result(name) as stored:
            assert same_bits(stored[["final_mass"]], period) and dvsweep.plot(stored).axes


@pytest.mark.filterwarnings("ignore:the bundled launchers")
def test_a_given_mass_ranks_by_the_margin_and_a_period_that_cannot_fly_is_flagged():
    dates = {
        "departure": np.datetime64("2028-10-20") + DAY * np.arange(60),
        "arrival": "2029-09-14",
    }
    craft = {"target": "mars", "final_periapsis_altitude": 300, "final_period": "4 sol", "isp": 320}
    grid = dvsweep.mission(**dates, **craft, launcher="atlas-v-401", final_mass=1500)
    best = grid.launch_margin.rolling(departure=20).min().max()
    assert dvsweep.launch_period(grid).launch_margin.min() == best > 0
    with pytest.raises(dvsweep.InputError, match="same in every cell"):
        dvsweep.launch_period(grid, maximize="final_mass")
    with pytest.warns(UserWarning, match="too heavy"):
        dvsweep.launch_period(grid.assign(launch_margin=grid.launch_margin - 1000))
    grid = grid.drop_vars("launcher")
    crossing = xr.concat([grid, grid.roll(departure=1)], xr.DataArray(["a", "b"], dims="launcher"))
    with pytest.warns(UserWarning, match="launcher changes within the period"):
        dvsweep.launch_period(crossing)
