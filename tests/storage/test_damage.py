"""Results that have lost a part, and other people's files in the way."""

import errno
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from support import DATA, cli, leave_unfinished, same_bits

import dvsweep

INPUTS = {"altitude": [300, 400, 500, 600], "vinf": np.linspace(1, 9, 500)}
STUDY = dvsweep.Study("tangent_escape", INPUTS)
both_formats = pytest.mark.parametrize("suffix", ["nc", "zarr"])


@pytest.fixture(autouse=True)
def a_chunk_a_row(folder, chunk_cells):
    chunk_cells(500)


def cut_short(path):
    os.truncate(path, Path(path).stat().st_size // 2)


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize("harm", [os.remove, cut_short])
@pytest.mark.parametrize("names", [["dv"], ["status"], ["dv", "burn_anomaly", "status"]])
def test_a_lost_chunk_is_not_computed_until_a_run_puts_it_back(names, harm, compress):
    study = dvsweep.Study("tangent_escape", INPUTS, compress=compress)
    expected = dvsweep.run(study, "out.zarr").load()
    untouched = Path("out.zarr/dv/0.0").stat().st_mtime_ns
    for name in names:
        harm(f"out.zarr/{name}/2.0")
    if harm is os.remove and "dv" in names:
        assert xr.open_dataset("out.zarr").dv[2].isnull().all()
    with pytest.warns(UserWarning, match="lacks 1 of its 4 chunks"):
        opened = dvsweep.open_result("out.zarr")
    assert opened.status.max("vinf").values.tolist() == [0, 0, 7, 0]
    np.testing.assert_array_equal(opened.dv, expected.dv.where(expected.altitude != 500))
    assert same_bits(dvsweep.run(study, "out.zarr"), expected)
    assert Path("out.zarr/dv/0.0").stat().st_mtime_ns == untouched


@pytest.mark.parametrize("part", ["vinf/0", "dv/.zarray", "dv"])
@pytest.mark.parametrize("finished", [True, False])
def test_a_store_that_has_lost_more_is_refused_and_made_anew(part, finished):
    dvsweep.run(STUDY, "out.zarr") if finished else leave_unfinished(STUDY, "out.zarr")
    path = Path("out.zarr" if finished else "out.zarr.partial", part)
    shutil.rmtree(path) if path.is_dir() else path.unlink()
    with pytest.raises(dvsweep.InputError, match="is damaged"):
        dvsweep.open_result("out.zarr")
    xr.testing.assert_equal(dvsweep.run(STUDY, "out.zarr"), dvsweep.run(STUDY))


def test_a_resume_does_not_publish_a_lost_chunk():
    leave_unfinished(STUDY, "out.zarr")
    Path("out.zarr.partial/dv/1.0").unlink()
    assert dvsweep.open_result("out.zarr").status.max("vinf").values.tolist() == [0, 7, 0, 0]
    assert same_bits(dvsweep.run(STUDY, "out.zarr"), dvsweep.run(STUDY))


@pytest.mark.filterwarnings("ignore")
def test_a_format_1_store_is_checked_too():
    shutil.copytree(DATA / "format1.zarr", "old.zarr")
    whole = dvsweep.open_result("old.zarr").load()
    Path("old.zarr/dv/0.0").unlink()
    opened = dvsweep.open_result("old.zarr")
    assert (opened.status == 7).all() and opened.dv.isnull().all()
    xr.testing.assert_allclose(dvsweep.run(dvsweep.Study.from_result(opened), "old.zarr"), whole)


def test_a_lost_chunk_of_the_cases_costs_its_cases():
    window = {"target": "mars", "departure": "2026-11-01", "cruise_time": 2e7}
    dvsweep.run(dvsweep.Study("launch_window", window, "c3"), "w.zarr")
    Path("w.zarr/status/0").unlink()
    with (
        pytest.warns(UserWarning, match="lacks"),
        pytest.raises(dvsweep.InputError, match="missing"),
    ):
        dvsweep.tangent_escape(cases="w.zarr", altitude=300)


@pytest.mark.parametrize("size", [0, 100, 20_000, -1])
def test_a_truncated_partial_file_is_made_again(size):
    leave_unfinished(STUDY, "out.nc")
    os.truncate("out.nc.partial", size % Path("out.nc.partial").stat().st_size)
    with pytest.raises(dvsweep.InputError, match="cannot open"):
        dvsweep.open_result("out.nc")
    assert same_bits(dvsweep.run(STUDY, "out.nc"), dvsweep.run(STUDY))


@both_formats
def test_an_open_unfinished_result_does_not_block_its_resume(suffix):
    leave_unfinished(STUDY, f"out.{suffix}")
    with dvsweep.open_result(f"out.{suffix}") as unfinished:
        first = unfinished.dv[0].values
        np.testing.assert_array_equal(dvsweep.run(STUDY, f"out.{suffix}").dv[0], first)


@both_formats
def test_a_result_that_cannot_be_replaced_stays(suffix):
    before = dvsweep.run(STUDY, f"out.{suffix}").load()
    leave_unfinished(STUDY.with_inputs(altitude=[1]), f"out.{suffix}")
    assert same_bits(dvsweep.open_result(f"out.{suffix}"), before)


@both_formats
@pytest.mark.parametrize("is_folder", [False, True])
@pytest.mark.parametrize("ending", ["partial", "journal", "lock", "replaced", "partial.packed"])
def test_other_files_beside_the_output_are_kept(folder, suffix, ending, is_folder):
    notes = folder / f"out.{suffix}.{ending}" / ("notes" * is_folder)
    notes.parent.mkdir(exist_ok=True)
    notes.write_text('{"study": "mine"}')
    study = dvsweep.Study("tangent_escape", INPUTS, compress=True)
    if ending in ("partial", "journal", "lock"):
        with pytest.raises(dvsweep.InputError, match=f"{ending} is not dvsweep's"):
            dvsweep.run(study, f"out.{suffix}")
    else:
        dvsweep.run(study, f"out.{suffix}").close()
    assert notes.read_text() == '{"study": "mine"}'
    assert same_bits(dvsweep.run(study, f"out.{suffix}", force=True), dvsweep.run(STUDY))


def test_an_export_never_replaces_the_cases(folder):
    (folder / "t.csv").write_text("altitude,vinf\n300,3\n")
    dvsweep.run(dvsweep.Study("tangent_escape", cases="t.csv"), "a.nc").close()
    assert [
        cli("show", "a.nc", "--csv", name).returncode for name in ("t.csv", "x.csv", "x.csv")
    ] == [2, 0, 0]
    assert (folder / "t.csv").read_text() == "altitude,vinf\n300,3\n"
    dvsweep.run(dvsweep.Study("tangent_escape", cases="x.csv"), "b.nc").close()
    assert "--force" in cli("show", "b.nc", "--csv", "x.csv").stderr
    assert cli("show", "b.nc", "--csv", "x.csv", "--force").returncode == 0


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits")
@pytest.mark.parametrize("command", [("show", "--csv", "x.csv"), ("plot", "-o", "x.png")])
def test_a_failed_export_leaves_the_old_file(folder, command):
    import resource

    dvsweep.run(STUDY, "out.nc").close()
    (folder / command[-1]).write_text("old")
    done = cli(
        *command,
        "out.nc",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000,) * 2),
    )
    assert (done.returncode, (folder / command[-1]).read_text()) == (1, "old")
    assert len(list(folder.iterdir())) == 2


def test_urls_are_refused_by_name(folder):
    for form in (str, Path):
        for call in (
            lambda url: dvsweep.run(STUDY, url),
            lambda url: dvsweep.tangent_escape(cases=url),
            dvsweep.open_result,
            dvsweep.run,
        ):
            with pytest.raises(dvsweep.InputError, match=r"s3://bucket/x\.zarr is a URL"):
                call(form("s3://bucket/x.zarr"))
    assert not list(folder.iterdir())


def test_a_full_disk_is_called_so(monkeypatch):
    def no_room(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", no_room)
    monkeypatch.setattr(sys, "platform", "linux")
    with pytest.raises(dvsweep.RunError, match="the disk is full"):
        dvsweep.run(STUDY, "out.nc")


@pytest.mark.skipif(os.name == "nt", reason="needs fcntl")
def test_macos_is_asked_for_a_full_sync(monkeypatch):
    import fcntl

    dvsweep.run(STUDY, "first.nc").close()
    asked = []
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", lambda descriptor, command: asked.append(command))
    monkeypatch.setattr(os, "fsync", None)
    dvsweep.run(STUDY, "out.nc").close()
    assert set(asked) == {51}


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_result_that_xarray_saves_again_is_whole():
    expected = dvsweep.run(STUDY, "out.zarr").load()
    more = expected.assign(metres=expected.dv * 1000, best=expected.dv.min("vinf"))
    for number, copy in enumerate((expected, more, dvsweep.run(STUDY))):
        copy.to_zarr(f"{number}.zarr", zarr_format=2)
        assert same_bits(copy, dvsweep.open_result(f"{number}.zarr"))
    more.to_zarr("out.zarr", mode="a")
    assert same_bits(more, dvsweep.open_result("out.zarr"))
    assert same_bits(more, dvsweep.run(STUDY, "out.zarr"))


def test_an_open_store_is_followed_or_refused_but_never_read_as_blank():
    leave_unfinished(STUDY, "out.zarr")
    unfinished = dvsweep.open_result("out.zarr")
    finished = dvsweep.run(STUDY, "out.zarr")
    assert same_bits(dvsweep.run(STUDY), unfinished)
    dvsweep.run(STUDY.with_inputs(body="mars"), "out.zarr", force=True)
    with pytest.raises(dvsweep.InputError, match="open it again"):
        finished.load()


@pytest.mark.filterwarnings("ignore::dvsweep.CellWarning")
def test_release_1_left_out_a_long_coordinates_blank_chunk():
    vinf = xr.DataArray(np.repeat([3, np.nan], [150_000, 250_000]), dims="case")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("DVSWEEP_CHUNK_CELLS")
        dvsweep.run(dvsweep.Study("tangent_escape", {"altitude": 300, "vinf": vinf}), "out.zarr")
    header = Path("out.zarr/dv/.zarray")
    header.write_text(header.read_text().replace('"NaN"', "null"))
    first, *_, last = sorted(Path("out.zarr/vinf").glob("[0-9]*"))
    last.unlink()
    np.testing.assert_array_equal(dvsweep.open_result("out.zarr").vinf, vinf)
    first.unlink()
    with pytest.raises(dvsweep.InputError, match="part of vinf is missing"):
        dvsweep.open_result("out.zarr")


def test_a_journal_that_lists_nothing_does_not_own_a_strangers_file():
    Path("out.nc.journal").write_text('{"study": "", "code": "", "grid": [], "chunks": []}')
    Path("out.nc.partial").write_text("notes")
    with pytest.raises(dvsweep.InputError, match="is not dvsweep's"):
        dvsweep.run(STUDY, "out.nc")
