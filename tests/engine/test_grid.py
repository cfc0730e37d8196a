import itertools
import tracemalloc

import dask
import numpy as np
import pytest
import xarray as xr
from support import along, same_bits

import dvsweep

AXES = {
    "eccentricity": np.linspace(0, 0.9, 37),
    "vinf": np.linspace(0.5, 9, 5),
    "right_ascension": np.linspace(0, 360, 131),
}
BASE = {"periapsis_altitude": 1000}


def test_a_result_is_labelled():
    result = dvsweep.tangent_escape(body="Earth", **BASE, **AXES)
    assert list(result.data_vars) == ["dv", "burn_anomaly", "status"]
    assert result.dv.dims == tuple(AXES)
    assert (result.body.item(), result.periapsis_altitude.item()) == ("earth", 1000)
    assert all(
        {"units", "long_name"} <= set(variable.attrs) for variable in result.variables.values()
    )
    assert (result.dv.units, result.status.dtype) == ("km/s", np.uint8)
    assert result.status.flag_meanings.split()[result.status.flag_values[5]] == "infeasible"
    assert list(dvsweep.tangent_escape(**BASE, **AXES, outputs=["hyperbola_anomaly"])) == [
        "hyperbola_anomaly",
        "status",
    ]
    assert dvsweep.tangent_escape(body="canonical", radius=1, vinf=1).dv.units == "1"


@pytest.mark.parametrize("cells", [1, 7, 131, 1000, 9999])
def test_bits_do_not_depend_on_chunks_workers_order_or_outputs(chunk_cells, cells):
    axes = {name: values[: None if cells > 1 else 6] for name, values in AXES.items()}
    whole = dvsweep.tangent_escape(**BASE, **axes, outputs="all", workers=1)
    chunk_cells(cells)
    for order, workers in zip(
        itertools.permutations(axes), itertools.cycle([1, 2, 5]), strict=False
    ):
        if cells > 7 or workers == 5:
            part = dvsweep.tangent_escape(
                **BASE, **{name: axes[name] for name in order}, workers=workers
            )
            assert same_bits(part, whole)


def test_bits_do_not_depend_on_the_neighbours():
    mixed = dvsweep.tangent_escape(**BASE, **AXES, method=["closed_form", "secant"])
    assert same_bits(dvsweep.tangent_escape(**BASE, **AXES), mixed.isel(method=0))
    cell = mixed.isel(method=0, eccentricity=9, vinf=2, right_ascension=77)
    assert same_bits(
        dvsweep.tangent_escape(**BASE, **{name: float(cell[name]) for name in AXES}), cell
    )
    orbits = {"initial_radius": 7000, "final_periapsis_radius": np.linspace(7000, 9e4, 99)}
    mixed = dvsweep.hohmann(
        **orbits, final_eccentricity=[0, 0.3], plane_change=[0, 9], outputs="all"
    )
    assert same_bits(
        dvsweep.hohmann(**orbits, final_eccentricity=0, outputs="all"),
        mixed.isel(final_eccentricity=0, plane_change=0),
    )


@dvsweep.problem(inputs={"a": "1", "b": "1", "c": "1"}, outputs={"code": "1"})
def weave(a, b, c):
    return a + 1e5 * b + 1e10 * c


def test_every_pattern_of_broadcasting_matches_xarrays(chunk_cells):
    random = np.random.default_rng(0)
    for _ in range(150):
        sizes = dict(
            zip(
                "wxyz",
                random.permutation(
                    [
                        random.choice([1, 2, 3, 5]),
                        random.choice([2, 8, 9]),
                        random.choice([3, 17]),
                        random.choice([7, 300, 1100]),
                    ]
                ),
                strict=True,
            )
        )
        inputs = {}
        for name in "abc":
            dims = [str(dim) for dim in random.permutation(list(sizes)) if random.random() < 0.55]
            inputs[name] = xr.DataArray(
                random.integers(0, 1e5, [sizes[dim] for dim in dims]), dims=dims
            )
        chunk_cells(random.choice([5000, 10**6]))
        xr.testing.assert_equal(
            weave(**inputs).code.variable,
            (inputs["a"] + 1e5 * inputs["b"] + 1e10 * inputs["c"]).variable,
        )


def test_data_arrays_vary_together_and_must_agree():
    site = {"site": ["low", "high"]}
    result = dvsweep.tangent_escape(
        altitude=xr.DataArray([200, 900], site), vinf=xr.DataArray([1, 2], site)
    )
    assert result.dv.sel(site="high") == dvsweep.tangent_escape(altitude=900, vinf=2).dv
    with pytest.raises(dvsweep.InputError, match="align them"):
        dvsweep.tangent_escape(
            altitude=xr.DataArray([200, 900], site),
            vinf=xr.DataArray([1, 2], {"site": ["high", "low"]}),
        )


def test_no_input_is_broadcast_to_the_grid():
    axes = {
        "eccentricity": np.linspace(0, 0.9, 1000),
        "right_ascension": np.linspace(0, 360, 1000),
        "vinf": [1, 2, 3, 4, 5],
    }
    dvsweep.tangent_escape(**BASE, **AXES)
    tracemalloc.start()
    result = dvsweep.tangent_escape(**BASE, **axes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * result.nbytes


def test_lazy_calls_compute_nothing_until_asked(chunk_cells):
    def refuse(*_, **__):
        pytest.fail("something was computed")

    with dask.config.set(scheduler=refuse):
        huge = dvsweep.tangent_escape(
            **BASE,
            eccentricity=np.linspace(0, 0.9, 10**5),
            vinf=np.linspace(1, 9, 10**5),
            lazy=True,
        )
    assert huge.dv[0, 0].compute() == dvsweep.tangent_escape(**BASE, eccentricity=0, vinf=1).dv
    chunk_cells(500)
    for axes in (AXES, {"eccentricity": 0.1, "vinf": 2}):
        lazy = dvsweep.tangent_escape(**BASE, **axes, lazy=True)
        assert lazy.dv.chunks is not None
        xr.testing.assert_identical(lazy.compute(), dvsweep.tangent_escape(**BASE, **axes))


def test_a_result_too_big_for_memory_is_refused_with_the_way_out():
    with pytest.raises(dvsweep.InputError, match=r"17 TB.*output="):
        dvsweep.tangent_escape(
            **BASE, eccentricity=np.linspace(0, 0.9, 10**6), vinf=np.linspace(1, 9, 10**6)
        )


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("cells", [50, 700, 10**6])
@pytest.mark.parametrize(
    "over", [["right_ascension"], ["eccentricity"], ["vinf", "right_ascension"], list(AXES)]
)
def test_reductions_match_the_full_grid(chunk_cells, cells, over, lazy):
    axes = AXES | {"eccentricity": [1.5, 0.3, 0, 0.8], "vinf": [-1, 2, 4]}
    full = dvsweep.tangent_escape(**BASE, **axes)
    chunk_cells(cells)
    best = dvsweep.tangent_escape(**BASE, **axes, minimize="dv", over=over, lazy=lazy).compute()
    expected = full.isel(full.dv.fillna(np.inf).argmin(over))
    for name in ("dv", "burn_anomaly", "status"):
        np.testing.assert_array_equal(best[name], expected[name])
    for name in over:
        np.testing.assert_array_equal(best[name], expected[name].where(expected.status == 0))


@pytest.mark.parametrize("cells", [1, 2, 100])
def test_ties_go_to_the_first_cell(chunk_cells, cells):
    chunk_cells(cells)
    best = weave(a=along([4, 1, 7, 1, 1]), b=0, c=0, minimize="code", over="case")
    assert (best.case, best.a) == (1, 1)


def test_dates_and_choices_can_be_minimised_over():
    axes = {"departure": ["2020-03-01", "2020-07-30", "2020-12-01"], "target": ["mercury", "mars"]}
    best = dvsweep.launch_window(**axes, cruise_time="203 days", minimize="c3", over=list(axes))
    assert best.departure == np.datetime64("2020-07-30")
    assert best.target.flag_meanings.split()[int(best.target)] == "mars"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"minimize": "dv"}, "given together"),
        ({"minimize": "dv", "over": ["periapsis_altitude"]}, "not an axis"),
        ({"minimize": "dw", "over": ["vinf"]}, "not an output"),
    ],
)
def test_bad_reductions(options, words):
    with pytest.raises(dvsweep.InputError, match=words):
        dvsweep.tangent_escape(**BASE, **AXES, **options)
