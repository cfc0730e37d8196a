import numpy as np
import pytest
import xarray as xr
from support import DATA, same_bits

import dvsweep

INPUTS = {"periapsis_altitude": 500, "eccentricity": [0, 0.5], "vinf": np.linspace(1, 9, 3000)}
STUDY = dvsweep.Study("tangent_escape", INPUTS)
both_formats = pytest.mark.parametrize("suffix", ["nc", "zarr"])


def size_of(path):
    return sum(part.stat().st_size for part in (path, *path.rglob("*")) if part.is_file())


@both_formats
@pytest.mark.parametrize(
    "study",
    [
        STUDY,
        dvsweep.Study("hohmann", {"initial_altitude": 300, "final_altitude": 900}),
        dvsweep.Study("tangent_escape", INPUTS, minimize="dv", over=["vinf"]),
        dvsweep.Study("tangent_escape", INPUTS, minimize="dv", over=["eccentricity"]),
        dvsweep.Study("tangent_escape", INPUTS, minimize="dv", over=["vinf", "eccentricity"]),
        dvsweep.Study(
            "lambert", {"r1_x": 7e3, "r2_y": 8e3, "flight_time": 2e3, "prograde": [True, False]}
        ),
        dvsweep.Study(
            "launch_window",
            {
                "target": ["mars", "venus"],
                "departure": ["2026-11-01", "2026-12-01"],
                "cruise_time": 2e7,
            },
        ),
        dvsweep.Study(
            "launch_window",
            {"target": "mars", "departure": ["2026-11-01", "2026-12-01"], "cruise_time": 2e7},
            minimize="c3",
            over="departure",
        ),
    ],
)
def test_plain_xarray_opens_what_was_computed(folder, chunk_cells, study, suffix):
    expected = dvsweep.run(study)
    chunk_cells(700)
    dvsweep.run(study, f"out.{suffix}").close()
    assert [path.name for path in folder.iterdir()] == [f"out.{suffix}"]
    with xr.open_dataset(f"out.{suffix}") as stored:
        xr.testing.assert_equal(stored, expected)
        assert (stored.status.dtype, stored.dvsweep_format) == (np.uint8, 1)
        assert all(
            stored[name].long_name == expected[name].long_name for name in expected.variables
        )


@both_formats
def test_float32_and_compression(folder, suffix):
    inputs = INPUTS | {"right_ascension": [0] * 20}
    plain = dvsweep.run(dvsweep.Study("tangent_escape", inputs), f"plain.{suffix}")
    small = dvsweep.run(
        dvsweep.Study("tangent_escape", inputs, dtype="float32", compress=True), f"small.{suffix}"
    )
    assert small.dv.dtype == np.float32
    np.testing.assert_array_equal(small.dv, plain.dv.astype(np.float32))
    assert size_of(folder / f"small.{suffix}") < size_of(folder / f"plain.{suffix}") / 4


@both_formats
def test_a_result_is_reused_and_another_is_kept_unless_forced(folder, suffix):
    path, other = folder / f"out.{suffix}", STUDY.with_inputs(periapsis_altitude=600)
    first = dvsweep.run(STUDY, path).load()
    made = path.stat().st_mtime_ns
    assert same_bits(dvsweep.run(STUDY.with_inputs(periapsis_altitude="500000 m"), path), first)
    with pytest.raises(dvsweep.InputError, match="another study"):
        dvsweep.run(other, path)
    assert path.stat().st_mtime_ns == made
    assert same_bits(dvsweep.run(other, path, force=True), dvsweep.run(other))


def test_other_files_are_never_lost(folder):
    (folder / "notes.nc").write_text("mine")
    (folder / "work.zarr").mkdir()
    for name, force in (("notes.nc", False), ("work.zarr", True), ("out.csv", True)):
        with pytest.raises(dvsweep.InputError):
            dvsweep.run(STUDY, name, force=force)
    assert (folder / "notes.nc").read_text() == "mine"


def test_a_result_too_big_for_the_disk_is_refused_at_once(folder):
    axes = {
        name: {"start": 0, "stop": 0.9, "count": 40_000}
        for name in ("vinf", "eccentricity", "right_ascension")
    }
    with pytest.raises(dvsweep.InputError, match=r"needs 1.09 PB.*minimize"):
        dvsweep.run(STUDY.with_inputs(**axes), "out.nc")
    assert not list(folder.iterdir())


@both_formats
def test_format_1_still_opens_whole_and_runs_again(suffix):
    with dvsweep.open_result(DATA / f"format1.{suffix}") as result:
        assert result.dv.dims == ("case", "eccentricity")
        assert result["name"].values.tolist() == ["slow", "fast"]
        assert result.status.values.tolist() == [[0, 2], [0, 2]]
        np.testing.assert_allclose(result.dv[:, 0], [2.5256, 3.8274], atol=6e-5)  # Zhang's Table 2
        with pytest.warns(dvsweep.CellWarning):
            xr.testing.assert_allclose(dvsweep.run(dvsweep.Study.from_result(result)), result)


def test_a_later_format_is_refused(folder):
    xr.Dataset(attrs={"dvsweep_format": 3}).to_netcdf("later.nc")
    with pytest.raises(dvsweep.InputError, match="upgrade"):
        dvsweep.open_result("later.nc")
