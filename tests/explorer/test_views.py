"""What a page cannot show without a clock: that stale work stops."""

import dataclasses

import pytest

import dvsweep
from dvsweep.explorer import views
from dvsweep.explorer.source import open_source


def test_a_stale_view_stops_between_chunks(chunk_cells):
    chunk_cells(1000)
    source, asked = open_source("escape-map"), []
    frames = views.solved_frames(source, views.first_view(source), lambda: asked.append(1))
    assert next(frames).is_last and len(asked) > 200
    answers = iter([False] * 10 + [True] * 10)
    with pytest.raises(views.StaleError):
        next(views.solved_frames(source, views.first_view(source), answers.__next__))


def test_a_launch_windows_body_does_not_fall_back_to_the_default(folder):
    dates = {"departure": ["2026-11-01", "2026-11-05"], "cruise_time": "300 days"}
    window = dvsweep.launch_window(target="mars", **dates, outputs="all")
    inputs = {"direction": "capture", "altitude": 400, "impulses": 1}
    dvsweep.run(dvsweep.Study("escape", inputs, cases=window), "capture.nc")
    source = open_source("capture.nc")
    view = dataclasses.replace(views.first_view(source), edits=("body=",))
    with pytest.raises(dvsweep.InputError, match="window gave the body"):
        next(views.solved_frames(source, view, lambda: False))
