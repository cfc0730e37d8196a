"""What would take a browser too long to show: that stale work stops, and that every study saves."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest

import dvsweep
from dvsweep.explorer import frames, looks, views
from dvsweep.explorer.charts.raster import paint
from dvsweep.explorer.source import open_source
from dvsweep.inputs.study import bundled_studies


def test_a_stale_view_stops_between_chunks(chunk_cells):
    chunk_cells(1000)
    source, asked = open_source("escape-map"), []
    solved = frames.solved_frames(source, views.first_view(source), asked.append)
    assert next(solved).is_last and len(asked) > 200 and max(asked) == 1

    def go_stale(share):
        asked.append(share)
        if share > 0.1:
            raise frames.StaleError

    asked.clear()
    with pytest.raises(frames.StaleError):
        next(frames.solved_frames(source, views.first_view(source), go_stale))
    assert max(asked) < 0.5


def test_a_launch_windows_body_does_not_fall_back_to_the_default(folder):
    dates = {"departure": ["2026-11-01", "2026-11-05"], "cruise_time": "300 days"}
    window = dvsweep.launch_window(target="mars", **dates, outputs="all")
    inputs = {"direction": "capture", "altitude": 400, "impulses": 1}
    dvsweep.run(dvsweep.Study("escape", inputs, cases=window), "capture.nc")
    source = open_source("capture.nc")
    view = dataclasses.replace(views.first_view(source), edits=("body=",))
    with pytest.raises(dvsweep.InputError, match="window gave the body"):
        next(frames.solved_frames(source, view, lambda _: None))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", bundled_studies())
def test_the_first_view_of_a_bundled_study_saves_runs_and_draws_what_it_showed(folder, name):
    source = open_source(name)
    view = dataclasses.replace(views.first_view(source), pixels=(9, 7))
    *_, frame = frames.solved_frames(source, view, lambda _: None)
    painting = paint(source, frame)
    Path("view.toml").write_text(looks.saved_study(source, frame, painting.limits), "utf-8")
    saved, (keys,) = dvsweep.run("view.toml"), dvsweep.Study.load("view.toml").plots
    assert saved.title == source.data.title
    assert keys.get("color", keys["y"]) == view.variable
    for output in frame.data.data_vars.keys() - {"status"}:
        shown = frame.data[output].where(~frame.is_outside).values
        np.testing.assert_array_equal(saved[output].transpose(*view.shown).values, shown)
    assert keys.get("color_limits") == (painting.limits and list(painting.limits))
    axes = dvsweep.plot(saved, **keys).axes[0]
    titles = [source.axes[dim].title for dim in view.shown]
    assert [axes.get_xlabel(), axes.get_ylabel()][: len(titles)] == titles
