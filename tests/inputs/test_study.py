import json

import numpy as np
import pytest
import xarray as xr
from support import along, same_bits

import dvsweep
from dvsweep.inputs.study import bundled_studies
from dvsweep.runner import Runner

STUDY = """# Δv, 0 to 90°
problem = "tangent_escape"
outputs = ["dv"]

[inputs]
periapsis_altitude = "1000 km"
eccentricity = { start = 0, stop = 0.9, count = 4 }
vinf = [1, 3]
"""


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(
            (STUDY.replace("\n", "\r\n"), name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le")
        ),
        (STUDY.replace("Δ", "d"), "cp1252"),
        (STUDY.replace('"1000 km"', "“1000\u00a0km”"), "utf-8"),
        (
            STUDY.replace("vinf", "Vinf").replace("[inputs]", "[Inputs]").replace("start", "Start"),
            "utf-8",
        ),
    ],
)
def test_a_study_reads_the_same_however_it_was_saved(folder, text, encoding):
    (folder / "study.toml").write_bytes(text.encode(encoding))
    expected = dvsweep.tangent_escape(
        periapsis_altitude=1000, eccentricity=np.linspace(0, 0.9, 4), vinf=[1, 3], outputs=["dv"]
    )
    assert same_bits(dvsweep.run("study.toml"), expected)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("outputs", "ouputs", "did you mean outputs?"),
        ("tangent_escape", "tangent_escpe", "did you mean tangent_escape?"),
        ("[inputs]", "", "does it belong under [inputs]?"),
        ('"1000 km"', "1000 km", "line 6"),
        ("vinf = [1, 3]", 'vinf = [1, 3]\n[reduce]\nminimise = "dv"', "did you mean minimize?"),
        (
            "vinf = [1, 3]",
            'vinf = [1, 3]\n[[plots]]\nx = "eccentricty"',
            "plot 1: 'eccentricty' is not an axis",
        ),
        (
            "vinf = [1, 3]",
            'vinf = [1, 3]\n[[plots]]\ny = "burn_anomaly"',
            "plot 1: 'burn_anomaly' is not",
        ),
        ("vinf = [1, 3]", "vinf = [1, 3]\n[[plots]]\nat = { vinf = 30 }", "runs from 1 to 3"),
        ("vinf = [1, 3]", 'vinf = [1, 3]\n[[plots]]\ncolour = "dv"', "did you mean color?"),
    ],
)
def test_mistakes_are_caught_before_anything_is_written(folder, old, new, words):
    (folder / "study.toml").write_text(STUDY.replace(old, new), "utf-8")
    with pytest.raises(dvsweep.InputError) as error:
        dvsweep.run("study.toml", "out.nc")
    assert words in str(error.value)
    assert [path.name for path in folder.iterdir()] == ["study.toml"]


def test_paths_are_relative_to_the_study(folder):
    (folder / "a" / "data").mkdir(parents=True)
    (folder / "a" / "data" / "t.csv").write_text("right_ascension\n10\n20\n30\n")
    (folder / "a" / "s.toml").write_text(STUDY + "[cases]\nfile = 'data\\t.csv'\n", "utf-8")
    assert dvsweep.run("a/s.toml").dv.shape == (3, 4, 2)


@pytest.mark.parametrize("suffix", ["nc", "zarr"])
def test_the_stored_study_is_strict_json_that_runs_again(folder, suffix):
    inputs = {
        "initial_altitude": xr.DataArray([200, 400], {"site": ["a", "b"]}),
        "final_radius": along(np.random.default_rng(0).uniform(1e4, 1e5, 2500)),
        "intermediate_radius": [1e5, np.inf],
        "depart_at": ["periapsis", "apoapsis"],
    }
    with dvsweep.run(dvsweep.Study("bielliptic", inputs), f"out.{suffix}") as result:
        json.loads(result.study, parse_constant=pytest.fail)
        (folder / "again.json").write_text(result.study)
        xr.testing.assert_equal(dvsweep.run("again.json"), result)


@pytest.mark.filterwarnings("ignore:.* below_surface$")  # a window has arcs through the Sun
@pytest.mark.parametrize("name", bundled_studies())
def test_bundled_studies_are_valid(name):
    study = dvsweep.Study.load(name)
    assert study.title
    assert Runner().job(study).cells >= (1e6 if name == "escape-map" else 2)
