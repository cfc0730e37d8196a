"""Plans as CCSDS messages, read back by two parsers of others', and flown by an integrator."""

import itertools
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from astropy import units as u
from astropy.time import Time
from astropy.utils import iers
from ccsds_ndm.ndm_io import NdmIo
from oem import OrbitEphemerisMessage
from scipy.spatial.transform import Rotation
from support import cli, coast

import dvsweep

iers.conf.auto_download = False
MU = {"EARTH": 398600.4418, "MARS": 42828.37362, "MOON": 4902.800118, "SUN": 1.3271244004127942e11}
EPOCH = "2030-01-01T06:00:00"
TO_GEO = {"initial_altitude": 300, "final_altitude": 35786}
TO_MARS = {"target": "mars", "departure": "2026-11-01", "cruise_time": "310 days"}
ORBITS = {
    "initial_altitude": 200,
    "final_periapsis_altitude": 400,
    "final_apoapsis_altitude": 33000,
}
PLANS = {
    "hohmann": lambda: dvsweep.hohmann.plan(**TO_GEO, plane_change=28.5),
    "bielliptic": lambda: dvsweep.bielliptic.plan(**TO_GEO, intermediate_radius=3e5),
    "escape": lambda: dvsweep.tangent_escape.plan(altitude=300, vinf=3, inclination=20),
    "capture": lambda: dvsweep.escape.plan(
        body="moon", altitude=100, vinf=0.9, declination=50, direction="capture"
    ),
    "parabola": lambda: dvsweep.tangent_escape.plan(body="mars", altitude=300, vinf=0),
}


def seconds_between(early, late):
    return (np.datetime64(late, "us") - np.datetime64(early, "us")) / np.timedelta64(1, "s")


def vector(record, *names):
    return np.array([getattr(record, name).value for name in names])


def state_of(record):
    return vector(record, "x", "y", "z"), vector(record, "x_dot", "y_dot", "z_dot")


def fly_opm(path):
    """Its metadata, and the date and state after its last manoeuvre."""
    segment = NdmIo().from_path(path).body.segment
    (position, velocity), date = (
        state_of(segment.data.state_vector),
        segment.data.state_vector.epoch,
    )
    for burn in segment.data.maneuver_parameters:
        assert burn.man_ref_frame == segment.metadata.ref_frame and burn.man_duration.value == 0
        assert -segment.data.spacecraft_parameters.mass.value < burn.man_delta_mass.value < 0
        wait, date = seconds_between(date, burn.man_epoch_ignition), burn.man_epoch_ignition
        position, velocity, _ = coast(MU[segment.metadata.center_name], position, velocity, wait)
        velocity = velocity + vector(burn, "man_dv_1", "man_dv_2", "man_dv_3")
    return segment.metadata, date, position, velocity


def assert_near(found, expected, share=1e-6):
    assert np.linalg.norm(found - np.asarray(expected)) <= share * np.linalg.norm(expected)


def assert_ends_with(burn, position, velocity):
    assert_near(position, burn.position)
    assert_near(velocity, burn.velocity + burn.delta_v)


@pytest.mark.parametrize("name", PLANS)
def test_an_opm_flies_to_the_plans_end(folder, name):
    plan = PLANS[name]()
    assert dvsweep.export(plan, "plan.opm", EPOCH) == [Path("plan.opm")]
    metadata, date, *state = fly_opm(folder / "plan.opm")
    assert metadata.center_name == str(plan.body.values if "body" in plan else "earth").upper()
    assert (metadata.ref_frame, metadata.time_system) == ("ICRF", "TDB")
    assert seconds_between(EPOCH, date) == pytest.approx(float(plan.time[-1]), abs=1e-6)
    assert_ends_with(plan.isel(burn=-1), *state)


def segments_of(path):
    """Each one's centre, dates and states, once it is known to be a two-body coast."""
    found = []
    for segment in NdmIo().from_path(path).body.segment:
        rows, center = segment.data.state_vector, segment.metadata.center_name
        dates, states = [row.epoch for row in rows], [state_of(row) for row in rows]
        assert (dates[0], dates[-1]) == (segment.metadata.start_time, segment.metadata.stop_time)
        assert dates == sorted(set(dates)) and len(dates) > segment.metadata.interpolation_degree
        for n in (len(dates) // 2, -1):
            flown = coast(MU[center], *states[0], seconds_between(dates[0], dates[n]))
            assert_near(flown[0], states[n][0], 1e-5)
        found.append((center, dates, states))
    assert all(a[1][-1] == b[1][0] for a, b in itertools.pairwise(found))
    return found


@pytest.mark.parametrize("name", PLANS)
def test_an_oem_has_a_segment_for_each_coast(folder, name):
    plan = PLANS[name]()
    segments = segments_of(*dvsweep.export(plan, folder / "plan.oem", EPOCH))
    assert len(segments) == plan.sizes["burn"] + 1
    for n, ((_, dates, before), (_, _, after)) in enumerate(itertools.pairwise(segments)):
        assert seconds_between(EPOCH, dates[-1]) == pytest.approx(float(plan.time[n]), abs=1e-6)
        assert_near(before[-1][1], plan.velocity[n])
        assert_ends_with(plan.isel(burn=n), *after[0])


def test_an_oem_interpolates_to_a_metre_in_ten_thousand_kilometres(folder):
    plan = PLANS["bielliptic"]()
    with warnings.catch_warnings(action="ignore"):  # of years that have no leap seconds yet
        message = OrbitEphemerisMessage.open(*dvsweep.export(plan, folder / "plan.oem", EPOCH))
        for time in float(plan.time[1]) * np.geomspace(1e-4, 0.999, 15):
            date = Time(EPOCH, scale="tdb") + time * u.s
            start = plan.position.values[0], (plan.velocity + plan.delta_v).values[0]
            assert_near(message(date).position, coast(MU["EARTH"], *start, time)[0], 1e-7)


def test_a_mission_has_an_opm_for_each_end_and_a_segment_for_each_centre(folder):
    plan = dvsweep.mission.plan(**TO_MARS, **ORBITS, initial_inclination=28.5)
    plan.to_netcdf("plan.nc")
    paths = dvsweep.export(xr.load_dataset("plan.nc"), folder / "mars.opm")
    assert [path.name for path in paths] == ["mars-departure.opm", "mars-arrival.opm"]
    for path, center in zip(paths, ("earth", "mars"), strict=True):
        last = plan.isel(burn=np.flatnonzero(plan.center == center)[-1])
        metadata, date, *state = fly_opm(path)
        assert (metadata.center_name, np.datetime64(date)) == (center.upper(), last.date)
        assert_ends_with(last, *state)
    segments = segments_of(*dvsweep.export(plan, folder / "mars.oem"))
    assert [center for center, *_ in segments] == ["EARTH"] * 3 + ["SUN", "MARS"]
    assert_near(segments[3][2][-1][0], plan.cruise_position[1])


def test_a_mission_with_no_orbits_is_all_about_the_sun(folder):
    plan = dvsweep.mission.plan(**TO_MARS)
    leaving, passing = map(fly_opm, dvsweep.export(plan, folder / "flyby.opm"))
    assert leaving[0].center_name == passing[0].center_name == "SUN"
    assert_near(leaving[3], plan.cruise_velocity[0])
    assert_near(passing[2], plan.cruise_position[1])
    assert len(segments_of(*dvsweep.export(plan, folder / "flyby.oem"))) == 1


def test_a_date_in_utc_is_written_in_tdb(folder):
    (path,) = dvsweep.export(PLANS["escape"](), folder / "plan.opm", "2024-04-01 12:00 UTC")
    assert abs(seconds_between(Time("2024-04-01T12:00").tdb.isot, fly_opm(path)[1])) < 1e-3


@pytest.mark.parametrize("suffix", ["opm", "oem"])
def test_lines_keep_to_the_standards_syntax(folder, suffix):
    (path,) = dvsweep.export(PLANS["capture"](), folder / f"plan.{suffix}", EPOCH)
    lines = path.read_text("ascii").splitlines()
    assert lines[0] == f"CCSDS_{suffix.upper()}_VERS = 2.0" and max(map(len, lines)) <= 254
    assert not any(
        re.search(r"\d{17}", line.replace(".", "")) for line in lines if "COMMENT" not in line
    )


def test_a_comment_says_whose_the_axes_are(folder):
    def header(plan):
        lines = dvsweep.export(plan, folder / "plan.opm", EPOCH)[0].read_text().splitlines()
        return " ".join(line.removeprefix("COMMENT ") for line in lines)

    assert "the plan's own" in header(PLANS["hohmann"]())
    assert "the plan's own" in header(PLANS["parabola"]())
    assert "angles were given in" in header(PLANS["escape"]())


def test_orbits_that_are_one_have_no_manoeuvre(folder):
    plan = dvsweep.hohmann.plan(initial_altitude=300, final_altitude=300)
    assert "MAN_" not in dvsweep.export(plan, folder / "plan.opm", EPOCH)[0].read_text()


RADII = {"initial_radius": 7000, "final_radius": 9000}


@pytest.mark.parametrize(
    ("make", "name", "epoch", "remedy"),
    [
        (lambda: dvsweep.hohmann.plan(**RADII, body="canonical"), "a.opm", EPOCH, "name a body"),
        (lambda: dvsweep.hohmann.plan(**RADII, mu=MU["EARTH"]), "a.oem", EPOCH, "given by mu"),
        (PLANS["hohmann"], "a.opm", None, "give its first burn an epoch"),
        (PLANS["hohmann"], "a.opm", "soon", "epoch"),
        (PLANS["hohmann"], "a.oem", "9999-12-31", "years 1 to 9999"),
        (PLANS["hohmann"], "a.txt", EPOCH, "end the name in .opm or .oem"),
        (lambda: dvsweep.hohmann(**RADII), "a.opm", EPOCH, r"\.plan\("),
        (lambda: dvsweep.mission.plan(**TO_MARS), "a.opm", EPOCH, "leave out the epoch"),
    ],
)
def test_what_cannot_be_exported_is_refused(folder, make, name, epoch, remedy):
    with pytest.raises(dvsweep.InputError, match=remedy):
        dvsweep.export(make(), name, epoch)
    assert not list(folder.iterdir())


def test_the_command_exports(folder):
    case = "solve", "hohmann", "initial_altitude=300", "final_altitude=35786"
    assert cli(*case, "--export", "a.opm", "--epoch", EPOCH).stdout.endswith("message: a.opm\n")
    assert np.linalg.norm(fly_opm(folder / "a.opm")[2]) == pytest.approx(42164.137)
    for flags in (("--export", "b.opm"), ("--epoch", EPOCH)):
        refused = cli(*case, *flags)
        assert refused.returncode == 2 and "epoch" in refused.stderr


@pytest.mark.parametrize("name", PLANS)
def test_an_opms_state_comes_before_its_burns_and_has_its_own_gm(folder, name):
    dvsweep.export(PLANS[name](), "plan.opm", EPOCH)
    segment = NdmIo().from_path(folder / "plan.opm").body.segment
    data, elements = segment.data, segment.data.keplerian_elements
    assert (
        seconds_between(data.state_vector.epoch, data.maneuver_parameters[0].man_epoch_ignition)
        == 60
    )
    assert elements.gm.value == MU[segment.metadata.center_name]
    a, e = elements.semi_major_axis.value, float(elements.eccentricity)
    angles = vector(elements, "inclination", "ra_of_asc_node", "arg_of_pericenter", "true_anomaly")
    (i, node, omega, anomaly), p = np.radians(angles), a * (1 - e) * (1 + e)
    frame, cosine, sine = (
        Rotation.from_euler("ZXZ", [node, i, omega]),
        np.cos(anomaly),
        np.sin(anomaly),
    )
    position, velocity = state_of(data.state_vector)
    assert_near(frame.apply([cosine, sine, 0]) * p / (1 + e * cosine), position, 1e-9)
    assert_near(
        frame.apply([-sine, e + cosine, 0]) * np.sqrt(elements.gm.value / p), velocity, 1e-9
    )


@pytest.mark.parametrize("suffix", ["opm", "oem"])
@pytest.mark.parametrize("system", ["UTC", "tt", "TAI"])
def test_every_date_is_converted_to_the_time_system(folder, system, suffix):
    """The first burn is 59 s after a leap second, so an OPM's state is inside it."""
    plan, epoch = PLANS["hohmann"](), "2017-01-01T00:00:59.0 UTC"
    texts = [
        dvsweep.export(plan, f"{name}.{suffix}", epoch, time_system=name)[0].read_text()
        for name in ("TDB", system)
    ]
    in_tdb, converted = (re.findall(r"\d{4}-\d\d-\d\dT[\d:]+\.\d+", text) for text in texts)
    errors = (Time(converted, scale=system.lower()) - Time(in_tdb, scale="tdb")).to_value("s")
    assert abs(errors).max() < 3e-6 and f"TIME_SYSTEM = {system.upper()}" in texts[1]


def test_the_command_writes_what_gmat_reads(folder):
    options = "--epoch", "2030-01-01 UTC", "--version", "1.0", "--time-system", "utc"
    inputs = (f"{name}={value}" for name, value in TO_GEO.items())
    ran = cli("solve", "hohmann", *inputs, "--export", "a.oem", *options, "--object-name", "Sat 1")
    assert ran.returncode == 0, ran.stderr
    message = OrbitEphemerisMessage.open("a.oem")
    metadata = message.segments[1].metadata
    assert (message.version, metadata["TIME_SYSTEM"], metadata["OBJECT_NAME"]) == (
        "1.0",
        "UTC",
        "Sat 1",
    )
    assert metadata["START_TIME"] == Time("2030-01-01", scale="utc")


def test_an_opm_of_version_1_has_no_units_and_every_parameter(folder):
    text = dvsweep.export(PLANS["hohmann"](), "a.opm", EPOCH, version=1)[0].read_text()
    assert text.startswith("CCSDS_OPM_VERS = 1.0") and "[" not in text and "DRAG_COEFF" in text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"version": "4.0"}, "use 1.0, 2.0, 3.0"),
        ({"time_system": "GPS"}, "not a time_system"),
        *(({"object_name": name}, "ASCII") for name in ("", "Sat\nX = 1", "Füchse", "Sat [A]")),
    ],
)
def test_a_wrong_option_writes_nothing(folder, options, words):
    with pytest.raises(dvsweep.InputError, match=words):
        dvsweep.export(PLANS["hohmann"](), "a.opm", EPOCH, **options)
    assert not list(folder.iterdir())
