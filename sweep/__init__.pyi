# Written by tools/signatures.py from the declarations in sweep/problems.

import datetime
import os
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any, Literal, Protocol, SupportsIndex, TypeAlias, TypeVar

import xarray as xr

from .best_period import launch_period as launch_period
from .correction import correct as correct
from .engine.user.decorator import problem as problem
from .errors import CellWarning as CellWarning
from .errors import InputError as InputError
from .errors import NoSolutionError as NoSolutionError
from .errors import RunError as RunError
from .exports.ccsds import export as export
from .inputs.study import Study as Study
from .pareto_front import pareto as pareto
from .plots.figure import plot as plot
from .runner import run as run
from .storage.open_result import open_result as open_result

__version__: str

class _Array(Protocol):  # NumPy's, xarray's and pandas', their scalars, and Quantities
    @property
    def shape(self) -> Any: ...

class _Quantity(Protocol):
    @property
    def magnitude(self) -> Any: ...

_T = TypeVar("_T")
_One: TypeAlias = _T | _Array | None
_Many: TypeAlias = _One[_T] | Sequence[_One[_T]] | Mapping[str, Any]
_Outputs: TypeAlias = _T | Literal["all"] | Collection[_T | Literal["all", "status"]] | None
_Number: TypeAlias = float | str | datetime.timedelta | _Quantity
_Date: TypeAlias = str | datetime.date
_Switch: TypeAlias = bool | Literal[0, 1, "false", "true"]
_Cases: TypeAlias = str | os.PathLike[str] | xr.Dataset | _Array | Mapping[str, Any] | None

class _Problem:
    __name__: str
    def __call__(self, *args: Any, **inputs: Any) -> xr.Dataset: ...

class _Planned(_Problem):
    def plan(self, *args: Any, **constants: Any) -> xr.Dataset: ...

_BodyChoice: TypeAlias = Literal[
    "sun",
    "mercury",
    "venus",
    "earth",
    "moon",
    "mars",
    "jupiter",
    "saturn",
    "uranus",
    "neptune",
    "pluto",
    "canonical",
    "ceres",
    "phobos",
    "deimos",
    "io",
    "europa",
    "ganymede",
    "callisto",
    "enceladus",
    "rhea",
    "titan",
    "triton",
]
_BestTransferOutput: TypeAlias = Literal[
    "dv",
    "flight_time",
    "transfer",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_DepartAtChoice: TypeAlias = Literal[
    "periapsis",
    "apoapsis",
]
_ArriveAtChoice: TypeAlias = Literal[
    "periapsis",
    "apoapsis",
]
_BiellipticOutput: TypeAlias = Literal[
    "dv",
    "dv1",
    "dv2",
    "dv3",
    "flight_time",
    "plane_change1",
    "plane_change2",
    "plane_change3",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_BiellipticBreakEvenOutput: TypeAlias = Literal["radius_ratio"]
_CotangentialOutput: TypeAlias = Literal[
    "dv",
    "dv1",
    "dv2",
    "departure_anomaly",
    "arrival_angle",
    "flight_time",
    "transfer_semi_latus_rectum",
    "transfer_eccentricity",
    "transfer_apse_rotation",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_DirectionChoice: TypeAlias = Literal[
    "escape",
    "capture",
]
_ApoapsisLimitChoice: TypeAlias = Literal[
    "all",
    "first",
    "flown",
]
_EscapeOutput: TypeAlias = Literal[
    "dv",
    "dv1",
    "dv2",
    "dv3",
    "dv4",
    "flight_time",
    "impulses_used",
    "saving",
    "fourth_impulse_suggested",
    "iterations",
    "periapsis_radius1",
    "periapsis_radius2",
    "periapsis_radius3",
    "apoapsis_radius1",
    "apoapsis_radius2",
    "apoapsis_radius3",
    "hyperbola_periapsis_radius",
    "highest_radius",
    "inclination",
    "raan",
    "argument_of_periapsis",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_EscapeFunctionOutput: TypeAlias = Literal[
    "f",
    "f_sin",
    "f_cos",
    "g",
    "dv",
    "discontinuity",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_ConstructionChoice: TypeAlias = Literal[
    "one_impulse",
    "time_free",
    "heritage",
    "time_fixed",
]
_EscapeGuessOutput: TypeAlias = Literal[
    "dv",
    "dv1",
    "dv2",
    "dv3",
    "flight_time",
    "guess_error",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_SteeringChoice: TypeAlias = Literal[
    "tangential",
    "fixed",
]
_FiniteBurnOutput: TypeAlias = Literal[
    "dv",
    "gravity_loss",
    "burn_time",
    "longest_burn",
    "flight_time",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_HohmannOutput: TypeAlias = Literal[
    "dv",
    "dv1",
    "dv2",
    "flight_time",
    "plane_change1",
    "plane_change2",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_BranchChoice: TypeAlias = Literal[
    "left",
    "right",
]
_LambertOutput: TypeAlias = Literal[
    "v1_x",
    "v1_y",
    "v1_z",
    "v2_x",
    "v2_y",
    "v2_z",
]
_OriginChoice: TypeAlias = Literal[
    "mercury",
    "venus",
    "earth",
    "mars",
    "jupiter",
    "saturn",
    "uranus",
    "neptune",
    "pluto",
    "ceres",
]
_TargetChoice: TypeAlias = Literal[
    "mercury",
    "venus",
    "earth",
    "mars",
    "jupiter",
    "saturn",
    "uranus",
    "neptune",
    "pluto",
    "ceres",
]
_DepartureTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_ArrivalTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_TargetEpochTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_TargetPeriapsisDateTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_OriginEpochTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_OriginPeriapsisDateTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_LaunchWindowOutput: TypeAlias = Literal[
    "c3",
    "right_ascension",
    "declination",
    "arrival_vinf",
    "arrival_right_ascension",
    "arrival_declination",
    "approach_declination",
    "transfer_angle",
    "launch_mass",
    "entry_speed",
    "earth_range",
    "sun_range",
    "solar_elongation",
    "approach_sun_angle",
    "solar_longitude",
]
_GravityChoice: TypeAlias = Literal[
    "two-body",
    "n-body",
]
_LunarReturnOutput: TypeAlias = Literal[
    "dv",
    "entry_speed",
    "departure_dv",
    "midcourse_dv",
    "departure_vinf",
    "departure_impulses",
    "departure_flight_time",
    "entry_right_ascension",
    "entry_declination",
    "initial_inclination",
    "initial_raan",
    "initial_argument_of_periapsis",
    "entry_inclination",
    "correction_dv",
    "uncorrected_miss",
    "entry_latitude",
    "entry_longitude",
    "gravity_loss",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_InitialEpochTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_LunarTransferOutput: TypeAlias = Literal[
    "dv",
    "departure_dv",
    "arrival_dv",
    "midcourse_dv",
    "departure_impulses",
    "arrival_impulses",
    "departure_flight_time",
    "arrival_flight_time",
    "c3",
    "declination",
    "arrival_vinf",
    "initial_inclination",
    "initial_raan",
    "initial_argument_of_periapsis",
    "final_inclination",
    "final_raan",
    "final_argument_of_periapsis",
    "correction_dv",
    "uncorrected_miss",
    "launch_mass",
    "gravity_loss",
    "initial_mass",
    "final_mass",
    "propellant_mass",
    "launch_margin",
]
_EncounterChoice: TypeAlias = Literal[
    "capture",
    "flyby",
    "rendezvous",
]
_MissionOutput: TypeAlias = Literal[
    "dv",
    "departure_dv",
    "arrival_dv",
    "departure_impulses",
    "arrival_impulses",
    "departure_flight_time",
    "arrival_flight_time",
    "saving",
    "departure_highest_radius",
    "arrival_highest_radius",
    "c3",
    "right_ascension",
    "declination",
    "arrival_vinf",
    "arrival_right_ascension",
    "arrival_declination",
    "approach_declination",
    "transfer_angle",
    "initial_inclination",
    "initial_raan",
    "initial_argument_of_periapsis",
    "final_inclination",
    "final_raan",
    "final_argument_of_periapsis",
    "correction_dv",
    "uncorrected_miss",
    "launch_mass",
    "gravity_loss",
    "initial_mass",
    "final_mass",
    "propellant_mass",
    "launch_margin",
    "entry_speed",
    "earth_range",
    "sun_range",
    "solar_elongation",
    "approach_sun_angle",
    "solar_longitude",
]
_MultiTangentEscapeOutput: TypeAlias = Literal[
    "dv",
    "dv1",
    "dv2",
    "dv3",
    "dv4",
    "flight_time",
    "impulses_used",
    "saving",
    "highest_radius",
    "argument_of_periapsis",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_OneTangentOutput: TypeAlias = Literal[
    "dv",
    "dv1",
    "dv2",
    "flight_time",
    "transfer_eccentricity",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_OrbitTransferOutput: TypeAlias = Literal[
    "dv",
    "dv1",
    "dv2",
    "dv3",
    "flight_time",
    "impulses_used",
    "departure_anomaly",
    "arrival_anomaly",
    "iterations",
    "highest_radius",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_FinalEpochTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_RendezvousOutput: TypeAlias = Literal[
    "dv",
    "impulses_used",
    "drift_altitude",
    "drift_inclination",
    "drift_time",
    "wait_time",
    "arrival_time",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_ReturnByChoice: TypeAlias = Literal[
    "entry",
    "rendezvous",
]
_RoundTripOutput: TypeAlias = Literal[
    "dv",
    "departure_dv",
    "arrival_dv",
    "return_dv",
    "entry_dv",
    "outbound_time",
    "stay_time",
    "inbound_time",
    "c3",
    "right_ascension",
    "declination",
    "arrival_vinf",
    "return_vinf",
    "entry_speed",
    "initial_inclination",
    "initial_raan",
    "initial_argument_of_periapsis",
    "final_inclination",
    "final_raan",
    "final_argument_of_periapsis",
    "launch_mass",
    "gravity_loss",
    "initial_mass",
    "final_mass",
    "propellant_mass",
    "launch_margin",
]
_MethodChoice: TypeAlias = Literal[
    "closed_form",
    "secant",
    "sine_cosine",
]
_TangentEscapeOutput: TypeAlias = Literal[
    "dv",
    "burn_anomaly",
    "hyperbola_eccentricity",
    "hyperbola_semi_major_axis",
    "hyperbola_argument_of_periapsis",
    "hyperbola_anomaly",
    "argument_of_periapsis",
    "initial_mass",
    "final_mass",
    "propellant_mass",
]
_Flyby1DateTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_Flyby2DateTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_Flyby3DateTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_Flyby4DateTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_Flyby5DateTimeScaleChoice: TypeAlias = Literal[
    "tdb",
    "utc",
    "tt",
    "tai",
]
_TourOutput: TypeAlias = Literal[
    "dv",
    "departure_dv",
    "flyby_dv",
    "arrival_dv",
    "deep_space_dv",
    "flyby1_date",
    "flyby1_altitude",
    "flyby1_dv",
    "flyby2_date",
    "flyby2_altitude",
    "flyby2_dv",
    "flyby3_date",
    "flyby3_altitude",
    "flyby3_dv",
    "flyby4_date",
    "flyby4_altitude",
    "flyby4_dv",
    "flyby5_date",
    "flyby5_altitude",
    "flyby5_dv",
    "departure_impulses",
    "arrival_impulses",
    "departure_flight_time",
    "arrival_flight_time",
    "saving",
    "c3",
    "right_ascension",
    "declination",
    "arrival_vinf",
    "arrival_right_ascension",
    "arrival_declination",
    "approach_declination",
    "initial_inclination",
    "initial_raan",
    "initial_argument_of_periapsis",
    "final_inclination",
    "final_raan",
    "final_argument_of_periapsis",
    "launch_mass",
    "gravity_loss",
    "initial_mass",
    "final_mass",
    "propellant_mass",
    "launch_margin",
    "entry_speed",
    "earth_range",
    "sun_range",
    "solar_elongation",
    "approach_sun_angle",
    "solar_longitude",
]

class _BestTransfer(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        max_radius: _Many[_Number] = ...,
        max_altitude: _Many[_Number] = ...,
        max_flight_time: _Many[_Number] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_BestTransferOutput] = ...,
        minimize: _BestTransferOutput | None = ...,
        maximize: _BestTransferOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cheapest single burn, or Hohmann, bi-elliptic or one-tangent transfer, within limits.

        The orbits are coaxial, with both periapses on the same side. The apses, the intermediate
        radius, the point of departure and the swept angle are all chosen for you.

        Inputs:
          body                                  central body (sun, mercury, venus, earth, moon, mars,
                                                jupiter, saturn, uranus, neptune, pluto, canonical,
                                                ceres, phobos, deimos, io, europa, ganymede, callisto,
                                                enceladus, rhea, titan, triton; default: earth;
                                                canonical means mu = 1, with no units and no surface)
          mu                          km^3/s^2  gravitational parameter (positive and finite; instead of
                                                body)
          body_radius                 km        radius of the body (finite and not negative; only with
                                                mu; if left out, the body has no surface)
          initial_radius              km        initial radius (positive and finite; alone, for a
                                                circle)
          initial_altitude            km        initial altitude (alone, for a circle)
          initial_periapsis_radius    km        initial periapsis radius (positive and finite; any two
                                                of this and the next seven)
          initial_periapsis_altitude  km        initial periapsis altitude
          initial_apoapsis_radius     km        initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude   km        initial apoapsis altitude
          initial_semi_major_axis     km        initial semi-major axis (positive and finite)
          initial_semi_latus_rectum   km        initial semi-latus rectum (positive and finite)
          initial_period              s         initial period (positive and finite)
          initial_eccentricity                  initial eccentricity (at least 0 and below 1)
          final_radius                km        final radius (positive and finite; alone, for a circle)
          final_altitude              km        final altitude (alone, for a circle)
          final_periapsis_radius      km        final periapsis radius (positive and finite; any two of
                                                this and the next seven)
          final_periapsis_altitude    km        final periapsis altitude
          final_apoapsis_radius       km        final apoapsis radius (positive and finite)
          final_apoapsis_altitude     km        final apoapsis altitude
          final_semi_major_axis       km        final semi-major axis (positive and finite)
          final_semi_latus_rectum     km        final semi-latus rectum (positive and finite)
          final_period                s         final period (positive and finite)
          final_eccentricity                    final eccentricity (at least 0 and below 1)
          max_radius                  km        highest radius (positive, or "stable"; default: the
                                                sphere of influence)
          max_altitude                km        highest altitude (instead of max_radius)
          max_flight_time             s         longest flight time (0 or more; default: inf; from the
                                                first burn to the last)
          isp                         s         specific impulse (positive and finite)
          initial_mass                kg        mass before the first burn (positive and finite)
          final_mass                  kg        mass after the last burn (positive and finite)
          dv_margin                             share of the Δv added for propellant (a fraction from 0
                                                to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                    km/s      Δv added after the margin (finite and not negative;
                                                default: 0)

        Outputs (* by default):
          dv*               km/s  total Δv
          flight_time*      s     flight time (from the first burn to the last)
          transfer*               cheapest transfer (0 hohmann, 1 bielliptic, 2 one_tangent, 3
                                  single_burn)
          initial_mass*     kg    initial mass (with isp)
          final_mass*       kg    final mass (with isp)
          propellant_mass*  kg    propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        best_transfer.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        max_radius: _One[_Number] = ...,
        max_altitude: _One[_Number] = ...,
        max_flight_time: _One[_Number] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

best_transfer: _BestTransfer

class _Bielliptic(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        intermediate_radius: _Many[_Number] = ...,
        intermediate_altitude: _Many[_Number] = ...,
        depart_at: _Many[_DepartAtChoice] = ...,
        arrive_at: _Many[_ArriveAtChoice] = ...,
        plane_change: _Many[_Number] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_BiellipticOutput] = ...,
        minimize: _BiellipticOutput | None = ...,
        maximize: _BiellipticOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """Three tangent burns joined by two half ellipses, between circles or coaxial ellipses.

        Inputs:
          body                                  central body (sun, mercury, venus, earth, moon, mars,
                                                jupiter, saturn, uranus, neptune, pluto, canonical,
                                                ceres, phobos, deimos, io, europa, ganymede, callisto,
                                                enceladus, rhea, titan, triton; default: earth;
                                                canonical means mu = 1, with no units and no surface)
          mu                          km^3/s^2  gravitational parameter (positive and finite; instead of
                                                body)
          body_radius                 km        radius of the body (finite and not negative; only with
                                                mu; if left out, the body has no surface)
          initial_radius              km        initial radius (positive and finite; alone, for a
                                                circle)
          initial_altitude            km        initial altitude (alone, for a circle)
          initial_periapsis_radius    km        initial periapsis radius (positive and finite; any two
                                                of this and the next seven)
          initial_periapsis_altitude  km        initial periapsis altitude
          initial_apoapsis_radius     km        initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude   km        initial apoapsis altitude
          initial_semi_major_axis     km        initial semi-major axis (positive and finite)
          initial_semi_latus_rectum   km        initial semi-latus rectum (positive and finite)
          initial_period              s         initial period (positive and finite)
          initial_eccentricity                  initial eccentricity (at least 0 and below 1)
          final_radius                km        final radius (positive and finite; alone, for a circle)
          final_altitude              km        final altitude (alone, for a circle)
          final_periapsis_radius      km        final periapsis radius (positive and finite; any two of
                                                this and the next seven)
          final_periapsis_altitude    km        final periapsis altitude
          final_apoapsis_radius       km        final apoapsis radius (positive and finite)
          final_apoapsis_altitude     km        final apoapsis altitude
          final_semi_major_axis       km        final semi-major axis (positive and finite)
          final_semi_latus_rectum     km        final semi-latus rectum (positive and finite)
          final_period                s         final period (positive and finite)
          final_eccentricity                    final eccentricity (at least 0 and below 1)
          intermediate_radius         km        intermediate radius (positive; where the two ellipses
                                                meet; it may be below either orbit, or inf)
          intermediate_altitude       km        intermediate altitude
          depart_at                             apsis of departure (periapsis, apoapsis; if left out,
                                                the cheaper choice that has both periapses on the same
                                                side)
          arrive_at                             apsis of arrival (periapsis, apoapsis; if left out, it
                                                is chosen together with depart_at)
          plane_change                degree    plane change (from -180 to 180; default: 0; about the
                                                apse line, split among the burns at least cost)
          isp                         s         specific impulse (positive and finite)
          initial_mass                kg        mass before the first burn (positive and finite)
          final_mass                  kg        mass after the last burn (positive and finite)
          dv_margin                             share of the Δv added for propellant (a fraction from 0
                                                to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                    km/s      Δv added after the margin (finite and not negative;
                                                default: 0)

        Outputs (* by default):
          dv*               km/s    total Δv
          dv1               km/s    Δv of burn 1
          dv2               km/s    Δv of burn 2
          dv3               km/s    Δv of burn 3
          flight_time       s       flight time (from the first burn to the last)
          plane_change1     degree  plane change at burn 1
          plane_change2     degree  plane change at burn 2
          plane_change3     degree  plane change at burn 3
          initial_mass*     kg      initial mass (with isp)
          final_mass*       kg      final mass (with isp)
          propellant_mass*  kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        bielliptic.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        intermediate_radius: _One[_Number] = ...,
        intermediate_altitude: _One[_Number] = ...,
        depart_at: _One[_DepartAtChoice] = ...,
        arrive_at: _One[_ArriveAtChoice] = ...,
        plane_change: _One[_Number] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

bielliptic: _Bielliptic

class _BiellipticBreakEven(_Problem):
    def __call__(
        self,
        *,
        intermediate_ratio: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_BiellipticBreakEvenOutput] = ...,
        minimize: _BiellipticBreakEvenOutput | None = ...,
        maximize: _BiellipticBreakEvenOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The ratio of two circles' radii above which a bi-elliptic transfer is the cheaper.

        Below an intermediate ratio of 15.58172 there is no such ratio, and the status is
        `infeasible`.

        Inputs:
          intermediate_ratio    intermediate over initial radius (positive)

        Outputs (* by default):
          radius_ratio*    final over initial radius at equal cost

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        """

bielliptic_break_even: _BiellipticBreakEven

class _Cotangential(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        apse_rotation: _Many[_Number] = ...,
        departure_anomaly: _Many[_Number] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_CotangentialOutput] = ...,
        minimize: _CotangentialOutput | None = ...,
        maximize: _CotangentialOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """Two tangent burns between coplanar ellipses whose apse lines need not agree.

        Orbits that touch need only one burn, and identical ones none.

        Inputs:
          body                                  central body (sun, mercury, venus, earth, moon, mars,
                                                jupiter, saturn, uranus, neptune, pluto, canonical,
                                                ceres, phobos, deimos, io, europa, ganymede, callisto,
                                                enceladus, rhea, titan, triton; default: earth;
                                                canonical means mu = 1, with no units and no surface)
          mu                          km^3/s^2  gravitational parameter (positive and finite; instead of
                                                body)
          body_radius                 km        radius of the body (finite and not negative; only with
                                                mu; if left out, the body has no surface)
          initial_radius              km        initial radius (positive and finite; alone, for a
                                                circle)
          initial_altitude            km        initial altitude (alone, for a circle)
          initial_periapsis_radius    km        initial periapsis radius (positive and finite; any two
                                                of this and the next seven)
          initial_periapsis_altitude  km        initial periapsis altitude
          initial_apoapsis_radius     km        initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude   km        initial apoapsis altitude
          initial_semi_major_axis     km        initial semi-major axis (positive and finite)
          initial_semi_latus_rectum   km        initial semi-latus rectum (positive and finite)
          initial_period              s         initial period (positive and finite)
          initial_eccentricity                  initial eccentricity (at least 0 and below 1)
          final_radius                km        final radius (positive and finite; alone, for a circle)
          final_altitude              km        final altitude (alone, for a circle)
          final_periapsis_radius      km        final periapsis radius (positive and finite; any two of
                                                this and the next seven)
          final_periapsis_altitude    km        final periapsis altitude
          final_apoapsis_radius       km        final apoapsis radius (positive and finite)
          final_apoapsis_altitude     km        final apoapsis altitude
          final_semi_major_axis       km        final semi-major axis (positive and finite)
          final_semi_latus_rectum     km        final semi-latus rectum (positive and finite)
          final_period                s         final period (positive and finite)
          final_eccentricity                    final eccentricity (at least 0 and below 1)
          apse_rotation               degree    angle from the initial periapsis to the final (default:
                                                0)
          departure_anomaly           degree    true anomaly of departure (if left out, the cheapest is
                                                found)
          isp                         s         specific impulse (positive and finite)
          initial_mass                kg        mass before the first burn (positive and finite)
          final_mass                  kg        mass after the last burn (positive and finite)
          dv_margin                             share of the Δv added for propellant (a fraction from 0
                                                to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                    km/s      Δv added after the margin (finite and not negative;
                                                default: 0)

        Outputs (* by default):
          dv*                         km/s    total Δv
          dv1                         km/s    Δv of burn 1
          dv2                         km/s    Δv of burn 2
          departure_anomaly           degree  true anomaly of departure
          arrival_angle               degree  angle of arrival (from the initial periapsis)
          flight_time                 s       flight time (from the first burn to the last)
          transfer_semi_latus_rectum  km      semi-latus rectum of the transfer
          transfer_eccentricity               eccentricity of the transfer
          transfer_apse_rotation      degree  apse rotation of the transfer
          initial_mass*               kg      initial mass (with isp)
          final_mass*                 kg      final mass (with isp)
          propellant_mass*            kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        cotangential.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        apse_rotation: _One[_Number] = ...,
        departure_anomaly: _One[_Number] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

cotangential: _Cotangential

class _Escape(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        radius: _Many[_Number] = ...,
        altitude: _Many[_Number] = ...,
        periapsis_radius: _Many[_Number] = ...,
        periapsis_altitude: _Many[_Number] = ...,
        apoapsis_radius: _Many[_Number] = ...,
        apoapsis_altitude: _Many[_Number] = ...,
        semi_major_axis: _Many[_Number] = ...,
        semi_latus_rectum: _Many[_Number] = ...,
        period: _Many[_Number] = ...,
        eccentricity: _Many[_Number] = ...,
        inclination: _Many[_Number] = ...,
        raan: _Many[_Number] = ...,
        argument_of_periapsis: _Many[_Number] = ...,
        vinf: _Many[_Number] = ...,
        c3: _Many[_Number] = ...,
        right_ascension: _Many[_Number] = ...,
        declination: _Many[_Number] = ...,
        vinf_x: _Many[_Number] = ...,
        vinf_y: _Many[_Number] = ...,
        vinf_z: _Many[_Number] = ...,
        direction: _Many[_DirectionChoice] = ...,
        min_radius: _Many[_Number] = ...,
        min_altitude: _Many[_Number] = ...,
        max_radius: _Many[_Number] = ...,
        max_altitude: _Many[_Number] = ...,
        max_flight_time: _Many[_Number] = ...,
        impulses: _Many[_Number] = ...,
        apoapsis_limit: _Many[_ApoapsisLimitChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_EscapeOutput] = ...,
        minimize: _EscapeOutput | None = ...,
        maximize: _EscapeOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cheapest escape or capture with one to four burns, from any ellipse to any asymptote.

        An angle that is left out is 0. An angle that is "free" takes its cheapest value in each cell.

        min_radius applies to every burn, to the periapsis of each orbit between burns, and to the
        periapsis of the hyperbola if the craft flies through it. max_radius applies only to the orbits
        between burns, in the way that apoapsis_limit says, so it does not affect a plan with one burn.
        If max_radius is below min_radius or below the parking periapsis, the cell is infeasible.

        max_flight_time is measured from the first burn to the last. Each orbit between burns is flown
        for less than one revolution.

        Inputs:
          body                             central body (sun, mercury, venus, earth, moon, mars,
                                           jupiter, saturn, uranus, neptune, pluto, canonical, ceres,
                                           phobos, deimos, io, europa, ganymede, callisto, enceladus,
                                           rhea, titan, triton; default: earth; canonical means mu = 1,
                                           with no units and no surface)
          mu                     km^3/s^2  gravitational parameter (positive and finite; instead of
                                           body)
          body_radius            km        radius of the body (finite and not negative; only with mu; if
                                           left out, the body has no surface)
          radius                 km        radius (positive and finite; alone, for a circle)
          altitude               km        altitude (alone, for a circle)
          periapsis_radius       km        periapsis radius (positive and finite; any two of this and
                                           the next seven)
          periapsis_altitude     km        periapsis altitude
          apoapsis_radius        km        apoapsis radius (positive and finite)
          apoapsis_altitude      km        apoapsis altitude
          semi_major_axis        km        semi-major axis (positive and finite)
          semi_latus_rectum      km        semi-latus rectum (positive and finite)
          period                 s         period (positive and finite)
          eccentricity                     eccentricity (at least 0 and below 1)
          inclination            degree    inclination (or "free"; default: 0)
          raan                   degree    right ascension of the ascending node (or "free"; default: 0)
          argument_of_periapsis  degree    argument of periapsis (or "free"; default: 0)
          vinf                   km/s      hyperbolic excess speed (finite and not negative)
          c3                     km^2/s^2  characteristic energy C3 (finite and not negative; instead of
                                           vinf)
          right_ascension        degree    right ascension of the asymptote (default: 0)
          declination            degree    declination of the asymptote (from -90 to 90; default: 0)
          vinf_x                 km/s      excess velocity along x (default: 0; instead of the four
                                           above)
          vinf_y                 km/s      excess velocity along y (default: 0)
          vinf_z                 km/s      excess velocity along z (default: 0)
          direction                        direction of travel (escape, capture; default: escape)
          min_radius             km        lowest radius (positive and finite; default: the parking
                                           periapsis)
          min_altitude           km        lowest altitude (instead of min_radius)
          max_radius             km        highest radius (positive, or "stable"; default: the sphere of
                                           influence)
          max_altitude           km        highest altitude (instead of max_radius)
          max_flight_time        s         longest flight time (0 or more; default: inf; from the first
                                           burn to the last)
          impulses                         most impulses allowed (a whole number from 1 to 4; default:
                                           3)
          apoapsis_limit                   apoapses that max_radius limits (all, first, flown; default:
                                           all; all limits the apoapsis of every orbit between burns;
                                           flown limits only the arcs that are flown, so an orbit may
                                           pass max_radius or be open; first limits only the first
                                           orbit, as in the paper, and gives the local optimum nearest
                                           to that of all)
          isp                    s         specific impulse (positive and finite)
          initial_mass           kg        mass before the first burn (positive and finite)
          final_mass             kg        mass after the last burn (positive and finite)
          dv_margin                        share of the Δv added for propellant (a fraction from 0 to 1,
                                           such as 0.05 or "5 %"; default: 0)
          extra_dv               km/s      Δv added after the margin (finite and not negative; default:
                                           0)

        Outputs (* by default):
          dv*                         km/s    total Δv
          dv1                         km/s    Δv of burn 1
          dv2                         km/s    Δv of burn 2
          dv3                         km/s    Δv of burn 3
          dv4                         km/s    Δv of burn 4
          flight_time*                s       flight time (from the first burn to the last)
          impulses_used*                      impulses used (the fewest burns that achieve dv)
          saving                      km/s    Δv saved against one impulse
          fourth_impulse_suggested            Edelbaum's test for a fourth impulse (0 three_suffice, 1
                                              fourth_suggested; only a hint)
          iterations                          steps of the optimiser, over all its starts
          periapsis_radius1           km      periapsis radius after burn 1 (0 if unused)
          periapsis_radius2           km      periapsis radius after burn 2 (0 if unused)
          periapsis_radius3           km      periapsis radius after burn 3 (0 if unused)
          apoapsis_radius1            km      apoapsis radius after burn 1 (0 if unused; inf if open)
          apoapsis_radius2            km      apoapsis radius after burn 2 (0 if unused; inf if open)
          apoapsis_radius3            km      apoapsis radius after burn 3 (0 if unused; inf if open)
          hyperbola_periapsis_radius  km      periapsis radius of the hyperbola
          highest_radius              km      highest radius flown (between the first burn and the last;
                                              0 for fewer than two)
          inclination                 degree  inclination (if free)
          raan                        degree  right ascension of the ascending node (if free)
          argument_of_periapsis       degree  argument of periapsis (if free)
          initial_mass*               kg      initial mass (with isp)
          final_mass*                 kg      final mass (with isp)
          propellant_mass*            kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        escape.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        radius: _One[_Number] = ...,
        altitude: _One[_Number] = ...,
        periapsis_radius: _One[_Number] = ...,
        periapsis_altitude: _One[_Number] = ...,
        apoapsis_radius: _One[_Number] = ...,
        apoapsis_altitude: _One[_Number] = ...,
        semi_major_axis: _One[_Number] = ...,
        semi_latus_rectum: _One[_Number] = ...,
        period: _One[_Number] = ...,
        eccentricity: _One[_Number] = ...,
        inclination: _One[_Number] = ...,
        raan: _One[_Number] = ...,
        argument_of_periapsis: _One[_Number] = ...,
        vinf: _One[_Number] = ...,
        c3: _One[_Number] = ...,
        right_ascension: _One[_Number] = ...,
        declination: _One[_Number] = ...,
        vinf_x: _One[_Number] = ...,
        vinf_y: _One[_Number] = ...,
        vinf_z: _One[_Number] = ...,
        direction: _One[_DirectionChoice] = ...,
        min_radius: _One[_Number] = ...,
        min_altitude: _One[_Number] = ...,
        max_radius: _One[_Number] = ...,
        max_altitude: _One[_Number] = ...,
        max_flight_time: _One[_Number] = ...,
        impulses: _One[_Number] = ...,
        apoapsis_limit: _One[_ApoapsisLimitChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

escape: _Escape

class _EscapeFunction(_Problem):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        radius: _Many[_Number] = ...,
        altitude: _Many[_Number] = ...,
        periapsis_radius: _Many[_Number] = ...,
        periapsis_altitude: _Many[_Number] = ...,
        apoapsis_radius: _Many[_Number] = ...,
        apoapsis_altitude: _Many[_Number] = ...,
        semi_major_axis: _Many[_Number] = ...,
        semi_latus_rectum: _Many[_Number] = ...,
        period: _Many[_Number] = ...,
        eccentricity: _Many[_Number] = ...,
        inclination: _Many[_Number] = ...,
        raan: _Many[_Number] = ...,
        argument_of_periapsis: _Many[_Number] = ...,
        vinf: _Many[_Number] = ...,
        c3: _Many[_Number] = ...,
        right_ascension: _Many[_Number] = ...,
        declination: _Many[_Number] = ...,
        vinf_x: _Many[_Number] = ...,
        vinf_y: _Many[_Number] = ...,
        vinf_z: _Many[_Number] = ...,
        direction: _Many[_DirectionChoice] = ...,
        true_anomaly: _Many[_Number] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_EscapeFunctionOutput] = ...,
        minimize: _EscapeFunctionOutput | None = ...,
        maximize: _EscapeFunctionOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """How far a tangent burn at a given anomaly misses the target's direction.

        The escape is at the root of `f`, modulo 360 degrees. For a capture, the functions are those of
        the mirrored escape.

        Inputs:
          body                             central body (sun, mercury, venus, earth, moon, mars,
                                           jupiter, saturn, uranus, neptune, pluto, canonical, ceres,
                                           phobos, deimos, io, europa, ganymede, callisto, enceladus,
                                           rhea, titan, triton; default: earth; canonical means mu = 1,
                                           with no units and no surface)
          mu                     km^3/s^2  gravitational parameter (positive and finite; instead of
                                           body)
          body_radius            km        radius of the body (finite and not negative; only with mu; if
                                           left out, the body has no surface)
          radius                 km        radius (positive and finite; alone, for a circle)
          altitude               km        altitude (alone, for a circle)
          periapsis_radius       km        periapsis radius (positive and finite; any two of this and
                                           the next seven)
          periapsis_altitude     km        periapsis altitude
          apoapsis_radius        km        apoapsis radius (positive and finite)
          apoapsis_altitude      km        apoapsis altitude
          semi_major_axis        km        semi-major axis (positive and finite)
          semi_latus_rectum      km        semi-latus rectum (positive and finite)
          period                 s         period (positive and finite)
          eccentricity                     eccentricity (at least 0 and below 1)
          inclination            degree    inclination (default: 0)
          raan                   degree    right ascension of the ascending node (default: 0)
          argument_of_periapsis  degree    argument of periapsis (default: 0)
          vinf                   km/s      hyperbolic excess speed (finite and not negative)
          c3                     km^2/s^2  characteristic energy C3 (finite and not negative; instead of
                                           vinf)
          right_ascension        degree    right ascension of the asymptote (default: 0)
          declination            degree    declination of the asymptote (from -90 to 90; default: 0)
          vinf_x                 km/s      excess velocity along x (default: 0; instead of the four
                                           above)
          vinf_y                 km/s      excess velocity along y (default: 0)
          vinf_z                 km/s      excess velocity along z (default: 0)
          direction                        direction of travel (escape, capture; default: escape)
          true_anomaly           degree    true anomaly of the burn
          isp                    s         specific impulse (positive and finite)
          initial_mass           kg        mass before the first burn (positive and finite)
          final_mass             kg        mass after the last burn (positive and finite)
          dv_margin                        share of the Δv added for propellant (a fraction from 0 to 1,
                                           such as 0.05 or "5 %"; default: 0)
          extra_dv               km/s      Δv added after the margin (finite and not negative; default:
                                           0)

        Outputs (* by default):
          f*                degree    escape function F (Eq. 26)
          f_sin                       sine form Fs (Eq. 34)
          f_cos                       cosine form Fc (Eq. 35)
          g                 km^3/s^2  function g (Eq. 28; zero where F jumps)
          dv                km/s      Δv that gives the excess speed
          discontinuity     degree    true anomaly at which F jumps
          initial_mass*     kg        initial mass (with isp)
          final_mass*       kg        final mass (with isp)
          propellant_mass*  kg        propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        """

escape_function: _EscapeFunction

class _EscapeGuess(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        radius: _Many[_Number] = ...,
        altitude: _Many[_Number] = ...,
        periapsis_radius: _Many[_Number] = ...,
        periapsis_altitude: _Many[_Number] = ...,
        apoapsis_radius: _Many[_Number] = ...,
        apoapsis_altitude: _Many[_Number] = ...,
        semi_major_axis: _Many[_Number] = ...,
        semi_latus_rectum: _Many[_Number] = ...,
        period: _Many[_Number] = ...,
        eccentricity: _Many[_Number] = ...,
        inclination: _Many[_Number] = ...,
        raan: _Many[_Number] = ...,
        argument_of_periapsis: _Many[_Number] = ...,
        vinf: _Many[_Number] = ...,
        c3: _Many[_Number] = ...,
        right_ascension: _Many[_Number] = ...,
        declination: _Many[_Number] = ...,
        vinf_x: _Many[_Number] = ...,
        vinf_y: _Many[_Number] = ...,
        vinf_z: _Many[_Number] = ...,
        direction: _Many[_DirectionChoice] = ...,
        min_radius: _Many[_Number] = ...,
        min_altitude: _Many[_Number] = ...,
        max_radius: _Many[_Number] = ...,
        max_altitude: _Many[_Number] = ...,
        max_flight_time: _Many[_Number] = ...,
        construction: _Many[_ConstructionChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_EscapeGuessOutput] = ...,
        minimize: _EscapeGuessOutput | None = ...,
        maximize: _EscapeGuessOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """An escape or capture built by geometry alone: a quick estimate of `escape`.

        The three-burn constructions aim at 1.1 min_radius and 0.9 max_radius, and time_fixed takes
        max_flight_time as its duration. They reach the target, but need not keep within the limits.

        Inputs:
          body                             central body (sun, mercury, venus, earth, moon, mars,
                                           jupiter, saturn, uranus, neptune, pluto, canonical, ceres,
                                           phobos, deimos, io, europa, ganymede, callisto, enceladus,
                                           rhea, titan, triton; default: earth; canonical means mu = 1,
                                           with no units and no surface)
          mu                     km^3/s^2  gravitational parameter (positive and finite; instead of
                                           body)
          body_radius            km        radius of the body (finite and not negative; only with mu; if
                                           left out, the body has no surface)
          radius                 km        radius (positive and finite; alone, for a circle)
          altitude               km        altitude (alone, for a circle)
          periapsis_radius       km        periapsis radius (positive and finite; any two of this and
                                           the next seven)
          periapsis_altitude     km        periapsis altitude
          apoapsis_radius        km        apoapsis radius (positive and finite)
          apoapsis_altitude      km        apoapsis altitude
          semi_major_axis        km        semi-major axis (positive and finite)
          semi_latus_rectum      km        semi-latus rectum (positive and finite)
          period                 s         period (positive and finite)
          eccentricity                     eccentricity (at least 0 and below 1)
          inclination            degree    inclination (default: 0)
          raan                   degree    right ascension of the ascending node (default: 0)
          argument_of_periapsis  degree    argument of periapsis (default: 0)
          vinf                   km/s      hyperbolic excess speed (finite and not negative)
          c3                     km^2/s^2  characteristic energy C3 (finite and not negative; instead of
                                           vinf)
          right_ascension        degree    right ascension of the asymptote (default: 0)
          declination            degree    declination of the asymptote (from -90 to 90; default: 0)
          vinf_x                 km/s      excess velocity along x (default: 0; instead of the four
                                           above)
          vinf_y                 km/s      excess velocity along y (default: 0)
          vinf_z                 km/s      excess velocity along z (default: 0)
          direction                        direction of travel (escape, capture; default: escape)
          min_radius             km        lowest radius (positive and finite; default: the parking
                                           periapsis)
          min_altitude           km        lowest altitude (instead of min_radius)
          max_radius             km        highest radius (positive, or "stable"; default: the sphere of
                                           influence)
          max_altitude           km        highest altitude (instead of max_radius)
          max_flight_time        s         longest flight time (0 or more; default: inf; from the first
                                           burn to the last)
          construction                     construction (one_impulse, time_free, heritage, time_fixed;
                                           default: time_free)
          isp                    s         specific impulse (positive and finite)
          initial_mass           kg        mass before the first burn (positive and finite)
          final_mass             kg        mass after the last burn (positive and finite)
          dv_margin                        share of the Δv added for propellant (a fraction from 0 to 1,
                                           such as 0.05 or "5 %"; default: 0)
          extra_dv               km/s      Δv added after the margin (finite and not negative; default:
                                           0)

        Outputs (* by default):
          dv*               km/s  total Δv
          dv1               km/s  Δv of burn 1
          dv2               km/s  Δv of burn 2
          dv3               km/s  Δv of burn 3
          flight_time*      s     flight time (from the first burn to the last)
          guess_error             parameter error of the guess (against the optimum that it leads to,
                                  with times from the parking periapsis)
          initial_mass*     kg    initial mass (with isp)
          final_mass*       kg    final mass (with isp)
          propellant_mass*  kg    propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        escape_guess.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        radius: _One[_Number] = ...,
        altitude: _One[_Number] = ...,
        periapsis_radius: _One[_Number] = ...,
        periapsis_altitude: _One[_Number] = ...,
        apoapsis_radius: _One[_Number] = ...,
        apoapsis_altitude: _One[_Number] = ...,
        semi_major_axis: _One[_Number] = ...,
        semi_latus_rectum: _One[_Number] = ...,
        period: _One[_Number] = ...,
        eccentricity: _One[_Number] = ...,
        inclination: _One[_Number] = ...,
        raan: _One[_Number] = ...,
        argument_of_periapsis: _One[_Number] = ...,
        vinf: _One[_Number] = ...,
        c3: _One[_Number] = ...,
        right_ascension: _One[_Number] = ...,
        declination: _One[_Number] = ...,
        vinf_x: _One[_Number] = ...,
        vinf_y: _One[_Number] = ...,
        vinf_z: _One[_Number] = ...,
        direction: _One[_DirectionChoice] = ...,
        min_radius: _One[_Number] = ...,
        min_altitude: _One[_Number] = ...,
        max_radius: _One[_Number] = ...,
        max_altitude: _One[_Number] = ...,
        max_flight_time: _One[_Number] = ...,
        construction: _One[_ConstructionChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

escape_guess: _EscapeGuess

class _FiniteBurn(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        periapsis_altitude: _Many[_Number] = ...,
        periapsis_radius: _Many[_Number] = ...,
        initial_c3: _Many[_Number] = ...,
        initial_vinf: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        final_c3: _Many[_Number] = ...,
        final_vinf: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        thrust: _Many[_Number] = ...,
        passes: _Many[_Number] = ...,
        steering: _Many[_SteeringChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_FiniteBurnOutput] = ...,
        minimize: _FiniteBurnOutput | None = ...,
        maximize: _FiniteBurnOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The Δv of a burn of constant thrust about periapsis, and what it loses against an impulse.

        The motion is planar and two-body. The lower orbit is met exactly. The higher one has its C3,
        and whatever periapsis the burns give it. Each pass spends the same Δv, and is centred in time
        on the periapsis of the orbit below it.

        Inputs:
          body                                 central body (sun, mercury, venus, earth, moon, mars,
                                               jupiter, saturn, uranus, neptune, pluto, canonical,
                                               ceres, phobos, deimos, io, europa, ganymede, callisto,
                                               enceladus, rhea, titan, triton; default: earth; canonical
                                               means mu = 1, with no units and no surface)
          mu                         km^3/s^2  gravitational parameter (positive and finite; instead of
                                               body)
          body_radius                km        radius of the body (finite and not negative; only with
                                               mu; if left out, the body has no surface)
          periapsis_altitude         km        lower orbit's periapsis altitude
          periapsis_radius           km        lower orbit's periapsis radius (positive and finite)
          initial_c3                 km^2/s^2  C3 of the initial orbit (negative for an ellipse)
          initial_vinf               km/s      excess speed of the initial orbit (finite and not
                                               negative; instead of the C3)
          initial_apoapsis_altitude  km        apoapsis altitude of the initial orbit (instead of the
                                               C3)
          final_c3                   km^2/s^2  C3 of the final orbit (negative for an ellipse)
          final_vinf                 km/s      excess speed of the final orbit (finite and not negative;
                                               instead of the C3)
          final_apoapsis_altitude    km        apoapsis altitude of the final orbit (instead of the C3)
          thrust                     N         thrust (positive and finite)
          passes                               passes through periapsis (a whole number from 1 to 1000;
                                               default: 1)
          steering                             direction of the thrust (tangential, fixed; default:
                                               tangential; along the velocity, or held along the
                                               velocity at periapsis)
          isp                        s         specific impulse (positive and finite)
          initial_mass               kg        mass before the first burn (positive and finite)
          final_mass                 kg        mass after the last burn (positive and finite)
          dv_margin                            share of the Δv added for propellant (a fraction from 0
                                               to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                   km/s      Δv added after the margin (finite and not negative;
                                               default: 0)

        Outputs (* by default):
          dv*              km/s  total Δv (including the gravity loss)
          gravity_loss*    km/s  gravity loss (dv less the impulsive Δv)
          burn_time*       s     burn time (of all the passes together)
          longest_burn     s     longest burn
          flight_time      s     flight time (from first ignition to last cut-off)
          initial_mass*    kg    initial mass
          final_mass*      kg    final mass
          propellant_mass  kg    propellant mass

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        finite_burn.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        periapsis_altitude: _One[_Number] = ...,
        periapsis_radius: _One[_Number] = ...,
        initial_c3: _One[_Number] = ...,
        initial_vinf: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        final_c3: _One[_Number] = ...,
        final_vinf: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        thrust: _One[_Number] = ...,
        passes: _One[_Number] = ...,
        steering: _One[_SteeringChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

finite_burn: _FiniteBurn

class _Hohmann(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        depart_at: _Many[_DepartAtChoice] = ...,
        arrive_at: _Many[_ArriveAtChoice] = ...,
        plane_change: _Many[_Number] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_HohmannOutput] = ...,
        minimize: _HohmannOutput | None = ...,
        maximize: _HohmannOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """Two tangent burns, half an ellipse apart, between circles or coaxial ellipses.

        Inputs:
          body                                  central body (sun, mercury, venus, earth, moon, mars,
                                                jupiter, saturn, uranus, neptune, pluto, canonical,
                                                ceres, phobos, deimos, io, europa, ganymede, callisto,
                                                enceladus, rhea, titan, triton; default: earth;
                                                canonical means mu = 1, with no units and no surface)
          mu                          km^3/s^2  gravitational parameter (positive and finite; instead of
                                                body)
          body_radius                 km        radius of the body (finite and not negative; only with
                                                mu; if left out, the body has no surface)
          initial_radius              km        initial radius (positive and finite; alone, for a
                                                circle)
          initial_altitude            km        initial altitude (alone, for a circle)
          initial_periapsis_radius    km        initial periapsis radius (positive and finite; any two
                                                of this and the next seven)
          initial_periapsis_altitude  km        initial periapsis altitude
          initial_apoapsis_radius     km        initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude   km        initial apoapsis altitude
          initial_semi_major_axis     km        initial semi-major axis (positive and finite)
          initial_semi_latus_rectum   km        initial semi-latus rectum (positive and finite)
          initial_period              s         initial period (positive and finite)
          initial_eccentricity                  initial eccentricity (at least 0 and below 1)
          final_radius                km        final radius (positive and finite; alone, for a circle)
          final_altitude              km        final altitude (alone, for a circle)
          final_periapsis_radius      km        final periapsis radius (positive and finite; any two of
                                                this and the next seven)
          final_periapsis_altitude    km        final periapsis altitude
          final_apoapsis_radius       km        final apoapsis radius (positive and finite)
          final_apoapsis_altitude     km        final apoapsis altitude
          final_semi_major_axis       km        final semi-major axis (positive and finite)
          final_semi_latus_rectum     km        final semi-latus rectum (positive and finite)
          final_period                s         final period (positive and finite)
          final_eccentricity                    final eccentricity (at least 0 and below 1)
          depart_at                             apsis of departure (periapsis, apoapsis; if left out,
                                                the cheaper choice that has both periapses on the same
                                                side)
          arrive_at                             apsis of arrival (periapsis, apoapsis; if left out, it
                                                is chosen together with depart_at)
          plane_change                degree    plane change (from -180 to 180; default: 0; about the
                                                apse line, split among the burns at least cost)
          isp                         s         specific impulse (positive and finite)
          initial_mass                kg        mass before the first burn (positive and finite)
          final_mass                  kg        mass after the last burn (positive and finite)
          dv_margin                             share of the Δv added for propellant (a fraction from 0
                                                to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                    km/s      Δv added after the margin (finite and not negative;
                                                default: 0)

        Outputs (* by default):
          dv*               km/s    total Δv
          dv1               km/s    Δv of burn 1
          dv2               km/s    Δv of burn 2
          flight_time       s       flight time (from the first burn to the last)
          plane_change1     degree  plane change at burn 1
          plane_change2     degree  plane change at burn 2
          initial_mass*     kg      initial mass (with isp)
          final_mass*       kg      final mass (with isp)
          propellant_mass*  kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        hohmann.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        depart_at: _One[_DepartAtChoice] = ...,
        arrive_at: _One[_ArriveAtChoice] = ...,
        plane_change: _One[_Number] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

hohmann: _Hohmann

class _Lambert(_Problem):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        r1_x: _Many[_Number] = ...,
        r1_y: _Many[_Number] = ...,
        r1_z: _Many[_Number] = ...,
        r2_x: _Many[_Number] = ...,
        r2_y: _Many[_Number] = ...,
        r2_z: _Many[_Number] = ...,
        flight_time: _Many[_Number] = ...,
        prograde: _Many[_Switch] = ...,
        revolutions: _Many[_Number] = ...,
        branch: _Many[_BranchChoice] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_LambertOutput] = ...,
        minimize: _LambertOutput | None = ...,
        maximize: _LambertOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The velocities of the orbit from position r1 to position r2 in a given time.

        If the positions are exactly opposite, the orbit's plane is the one nearest to the xy plane. If
        the plane contains the z axis, prograde means the short way round. Only the two positions are
        checked against the surface, and the arc between them is not.

        Inputs:
          body                   central body (sun, mercury, venus, earth, moon, mars, jupiter, saturn,
                                 uranus, neptune, pluto, canonical, ceres, phobos, deimos, io, europa,
                                 ganymede, callisto, enceladus, rhea, titan, triton; default: earth;
                                 canonical means mu = 1, with no units and no surface)
          mu           km^3/s^2  gravitational parameter (positive and finite; instead of body)
          body_radius  km        radius of the body (finite and not negative; only with mu; if left out,
                                 the body has no surface)
          r1_x         km        x at departure (default: 0)
          r1_y         km        y at departure (default: 0)
          r1_z         km        z at departure (default: 0)
          r2_x         km        x at arrival (default: 0)
          r2_y         km        y at arrival (default: 0)
          r2_z         km        z at arrival (default: 0)
          flight_time  s         flight time (positive and finite)
          prograde               anticlockwise seen from +z (false, true; default: true)
          revolutions            whole revolutions (a whole number from 0 to 10000; default: 0)
          branch                 which of the two orbits with whole revolutions (left, right; default:
                                 left; left has the shorter period)

        Outputs (* by default):
          v1_x*  km/s  velocity along x at departure
          v1_y*  km/s  velocity along y at departure
          v1_z*  km/s  velocity along z at departure
          v2_x*  km/s  velocity along x at arrival
          v2_y*  km/s  velocity along y at arrival
          v2_z*  km/s  velocity along z at arrival

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        """

lambert: _Lambert

class _LaunchWindow(_Problem):
    def __call__(
        self,
        *,
        origin: _Many[_OriginChoice | int] = ...,
        target: _Many[_TargetChoice | int] = ...,
        departure: _Many[_Date] = ...,
        cruise_time: _Many[_Number] = ...,
        arrival: _Many[_Date] = ...,
        departure_time_scale: _Many[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _Many[_ArrivalTimeScaleChoice] = ...,
        revolutions: _Many[_Number] = ...,
        branch: _Many[_BranchChoice] = ...,
        prograde: _Many[_Switch] = ...,
        ephemeris: _Many[str | os.PathLike[str]] = ...,
        target_semi_major_axis: _Many[_Number] = ...,
        target_periapsis_radius: _Many[_Number] = ...,
        target_eccentricity: _Many[_Number] = ...,
        target_inclination: _Many[_Number] = ...,
        target_raan: _Many[_Number] = ...,
        target_argument_of_periapsis: _Many[_Number] = ...,
        target_mean_anomaly: _Many[_Number] = ...,
        target_epoch: _Many[_Date] = ...,
        target_epoch_time_scale: _Many[_TargetEpochTimeScaleChoice] = ...,
        target_periapsis_date: _Many[_Date] = ...,
        target_periapsis_date_time_scale: _Many[_TargetPeriapsisDateTimeScaleChoice] = ...,
        origin_semi_major_axis: _Many[_Number] = ...,
        origin_periapsis_radius: _Many[_Number] = ...,
        origin_eccentricity: _Many[_Number] = ...,
        origin_inclination: _Many[_Number] = ...,
        origin_raan: _Many[_Number] = ...,
        origin_argument_of_periapsis: _Many[_Number] = ...,
        origin_mean_anomaly: _Many[_Number] = ...,
        origin_epoch: _Many[_Date] = ...,
        origin_epoch_time_scale: _Many[_OriginEpochTimeScaleChoice] = ...,
        origin_periapsis_date: _Many[_Date] = ...,
        origin_periapsis_date_time_scale: _Many[_OriginPeriapsisDateTimeScaleChoice] = ...,
        launcher: _Many[str | os.PathLike[str]] = ...,
        entry_altitude: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_LaunchWindowOutput] = ...,
        minimize: _LaunchWindowOutput | None = ...,
        maximize: _LaunchWindowOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The asymptotes of the arc about the Sun from one planet or small body to another.

        Directions are in ICRF axes, and the result can be the `cases` of `escape`.

        Inputs:
          origin                                    planet of departure (mercury, venus, earth, mars,
                                                    jupiter, saturn, uranus, neptune, pluto, ceres;
                                                    default: earth; with SPK files it may be a NAIF
                                                    number; for a small body, give its elements instead)
          target                                    planet of arrival (mercury, venus, earth, mars,
                                                    jupiter, saturn, uranus, neptune, pluto, ceres; with
                                                    SPK files it may be a NAIF number; for a small body,
                                                    give its elements instead)
          departure                         date    departure date
          cruise_time                       s       cruise time (positive and finite)
          arrival                           date    arrival date (instead of cruise_time)
          departure_time_scale                      time scale of the departure date (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          arrival_time_scale                        time scale of the arrival date (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          revolutions                               whole revolutions (a whole number from 0 to 10000;
                                                    default: 0)
          branch                                    which of the two orbits with whole revolutions
                                                    (left, right; default: left; left has the shorter
                                                    period)
          prograde                                  anticlockwise seen from the ecliptic's north (false,
                                                    true; default: true)
          ephemeris                                 ephemeris (erfa, de440; default: erfa; or the path
                                                    of an SPK file, or a list of de440 and paths to read
                                                    together; it cannot be an axis)
          target_semi_major_axis            km      target's semi-major axis (negative for a hyperbola)
          target_periapsis_radius           km      target's periapsis radius (positive and finite;
                                                    instead of target_semi_major_axis)
          target_eccentricity                       target's eccentricity (finite and not negative)
          target_inclination                degree  target's inclination (these three in the J2000
                                                    ecliptic)
          target_raan                       degree  target's ascending node
          target_argument_of_periapsis      degree  target's argument of periapsis
          target_mean_anomaly               degree  target's mean anomaly
          target_epoch                      date    target's epoch (of target_mean_anomaly)
          target_epoch_time_scale                   time scale of the target's epoch (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          target_periapsis_date             date    target's date of periapsis (instead of
                                                    target_mean_anomaly)
          target_periapsis_date_time_scale          time scale of the target's date of periapsis (tdb,
                                                    utc, tt, tai; default: tdb; for dates that are not
                                                    marked with one)
          origin_semi_major_axis            km      origin's semi-major axis (negative for a hyperbola)
          origin_periapsis_radius           km      origin's periapsis radius (positive and finite;
                                                    instead of origin_semi_major_axis)
          origin_eccentricity                       origin's eccentricity (finite and not negative)
          origin_inclination                degree  origin's inclination (these three in the J2000
                                                    ecliptic)
          origin_raan                       degree  origin's ascending node
          origin_argument_of_periapsis      degree  origin's argument of periapsis
          origin_mean_anomaly               degree  origin's mean anomaly
          origin_epoch                      date    origin's epoch (of origin_mean_anomaly)
          origin_epoch_time_scale                   time scale of the origin's epoch (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          origin_periapsis_date             date    origin's date of periapsis (instead of
                                                    origin_mean_anomaly)
          origin_periapsis_date_time_scale          time scale of the origin's date of periapsis (tdb,
                                                    utc, tt, tai; default: tdb; for dates that are not
                                                    marked with one)
          launcher                                  launcher that pays for the departure
                                                    (falcon-9-recoverable, falcon-heavy-recoverable,
                                                    falcon-heavy-expendable, vulcan-vc6, atlas-v-401,
                                                    atlas-v-551; or the path of a table with the columns
                                                    c3 and launch_mass)
          entry_altitude                    km      altitude of entry_speed (finite and not negative;
                                                    default: 125)

        Outputs (* by default):
          c3*                      km^2/s^2  launch energy C3
          right_ascension*         degree    right ascension of the asymptote
          declination*             degree    declination of the asymptote
          arrival_vinf*            km/s      excess speed on arrival
          arrival_right_ascension  degree    right ascension of the incoming velocity
          arrival_declination      degree    declination of the incoming velocity
          approach_declination     degree    declination of the approach (measured from the target's
                                             equator, or from ICRF's for a small body)
          transfer_angle           degree    angle swept about the Sun (not counting whole revolutions)
          launch_mass*             kg        launch mass (with a launcher)
          entry_speed              km/s      entry speed (inertial, at entry_altitude)
          earth_range              km        distance from Earth (of the target on arrival)
          sun_range                km        distance from the Sun (of the target on arrival)
          solar_elongation         degree    solar elongation (the angle at Earth between the Sun and
                                             the target on arrival)
          approach_sun_angle       degree    Sun angle of the approach (between the arrival excess
                                             velocity and the direction from the target to the Sun)
          solar_longitude          degree    solar longitude Ls (the target's season)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        """

launch_window: _LaunchWindow

class _LunarReturn(_Planned):
    def __call__(
        self,
        *,
        departure: _Many[_Date] = ...,
        cruise_time: _Many[_Number] = ...,
        arrival: _Many[_Date] = ...,
        departure_time_scale: _Many[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _Many[_ArrivalTimeScaleChoice] = ...,
        ephemeris: _Many[str | os.PathLike[str]] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        initial_inclination: _Many[_Number] = ...,
        initial_raan: _Many[_Number] = ...,
        initial_argument_of_periapsis: _Many[_Number] = ...,
        initial_min_radius: _Many[_Number] = ...,
        initial_min_altitude: _Many[_Number] = ...,
        initial_max_radius: _Many[_Number] = ...,
        initial_max_altitude: _Many[_Number] = ...,
        initial_max_flight_time: _Many[_Number] = ...,
        impulses: _Many[_Number] = ...,
        entry_altitude: _Many[_Number] = ...,
        entry_angle: _Many[_Number] = ...,
        entry_inclination: _Many[_Number] = ...,
        gravity: _Many[_GravityChoice] = ...,
        thrust: _Many[_Number] = ...,
        passes: _Many[_Number] = ...,
        steering: _Many[_SteeringChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_LunarReturnOutput] = ...,
        minimize: _LunarReturnOutput | None = ...,
        maximize: _LunarReturnOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cost from an orbit about the Moon to an entry at Earth, on each date.

        The coast runs from the last burn at the Moon, on departure, to the entry. It is integrated in
        the gravity of Earth with its J2, the Moon and the Sun. Any earlier burns are joined by two-body
        orbits, and the limits apply to those as they do in `escape`. The coast has a mid-course burn
        only if the Moon's declination puts entry_inclination out of reach without one.

        An angle that is left out is free. The lunar orbit's angles count from the Moon's IAU equator on
        departure, with x where that rises through ICRF's equator.

        Inputs:
          departure                      date    departure date
          cruise_time                    s       cruise time (positive and finite; from 2.5 to 7 days)
          arrival                        date    arrival date (instead of cruise_time)
          departure_time_scale                   time scale of the departure date (tdb, utc, tt, tai;
                                                 default: tdb; for dates that are not marked with one)
          arrival_time_scale                     time scale of the arrival date (tdb, utc, tt, tai;
                                                 default: tdb; for dates that are not marked with one)
          ephemeris                              ephemeris (erfa, de440; default: erfa; or the path of
                                                 an SPK file, or a list of de440 and paths to read
                                                 together; it cannot be an axis)
          initial_radius                 km      initial radius (positive and finite; alone, for a
                                                 circle)
          initial_altitude               km      initial altitude (alone, for a circle)
          initial_periapsis_radius       km      initial periapsis radius (positive and finite; any two
                                                 of this and the next seven)
          initial_periapsis_altitude     km      initial periapsis altitude
          initial_apoapsis_radius        km      initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude      km      initial apoapsis altitude
          initial_semi_major_axis        km      initial semi-major axis (positive and finite)
          initial_semi_latus_rectum      km      initial semi-latus rectum (positive and finite)
          initial_period                 s       initial period (positive and finite)
          initial_eccentricity                   initial eccentricity (at least 0 and below 1)
          initial_inclination            degree  initial inclination (default: free)
          initial_raan                   degree  initial right ascension of the ascending node (default:
                                                 free)
          initial_argument_of_periapsis  degree  initial argument of periapsis (default: free)
          initial_min_radius             km      lowest radius (positive and finite; default: the
                                                 parking periapsis)
          initial_min_altitude           km      lowest altitude (instead of initial_min_radius)
          initial_max_radius             km      highest radius (positive, or "stable"; default: stable,
                                                 which is 150,000 km at Earth and 15,000 km at the Moon)
          initial_max_altitude           km      highest altitude (instead of initial_max_radius)
          initial_max_flight_time        s       longest flight time (0 or more; default: inf; from the
                                                 first burn to the last)
          impulses                               most impulses allowed (a whole number from 1 to 4;
                                                 default: 3; at the Moon)
          entry_altitude                 km      altitude of entry (from 0 to 40000; default: 125)
          entry_angle                    degree  flight path angle at entry (negative, as the craft
                                                 descends, and -60 or more; default: -6.5; inertial)
          entry_inclination              degree  inclination at entry (from 0 to 180; default: free;
                                                 inertial, in ICRF)
          gravity                                model of gravity (two-body, n-body; default: two-body;
                                                 n-body corrects each cell as dvsweep.correct does,
                                                 which takes 0.1 s or so)
          thrust                         N       thrust (positive and finite)
          passes                                 passes through periapsis (a whole number from 1 to
                                                 1000; default: 1)
          steering                               direction of the thrust (tangential, fixed; default:
                                                 tangential; along the velocity, or held along the
                                                 velocity at periapsis)
          isp                            s       specific impulse (positive and finite)
          initial_mass                   kg      mass before the first burn (positive and finite)
          final_mass                     kg      mass after the last burn (positive and finite)
          dv_margin                              share of the Δv added for propellant (a fraction from 0
                                                 to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                       km/s    Δv added after the margin (finite and not negative;
                                                 default: 0)

        Outputs (* by default):
          dv*                            km/s    total Δv
          entry_speed*                   km/s    entry speed (inertial)
          departure_dv                   km/s    Δv at departure
          midcourse_dv                   km/s    Δv of the mid-course burn
          departure_vinf                 km/s    excess speed at the Moon (osculating, on departure)
          departure_impulses                     impulses at departure
          departure_flight_time          s       flight time at departure (from the first burn to the
                                                 last)
          entry_right_ascension          degree  right ascension of entry (in ICRF)
          entry_declination              degree  declination of entry (in ICRF)
          initial_inclination            degree  initial inclination (if free)
          initial_raan                   degree  initial right ascension of the ascending node (if free)
          initial_argument_of_periapsis  degree  initial argument of periapsis (if free)
          entry_inclination              degree  inclination at entry (if free)
          correction_dv                  km/s    change of the total Δv in real gravity (0 in a two-body
                                                 cell)
          uncorrected_miss               km      miss of the uncorrected plan (0 in a two-body cell)
          entry_latitude                 degree  latitude of entry (geocentric)
          entry_longitude                degree  longitude of entry (east, from -180 to 180)
          gravity_loss*                  km/s    gravity loss (with thrust)
          initial_mass*                  kg      initial mass (with isp)
          final_mass*                    kg      final mass (with isp)
          propellant_mass*               kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        lunar_return.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        departure: _One[_Date] = ...,
        cruise_time: _One[_Number] = ...,
        arrival: _One[_Date] = ...,
        departure_time_scale: _One[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _One[_ArrivalTimeScaleChoice] = ...,
        ephemeris: _One[str | os.PathLike[str]] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        initial_inclination: _One[_Number] = ...,
        initial_raan: _One[_Number] = ...,
        initial_argument_of_periapsis: _One[_Number] = ...,
        initial_min_radius: _One[_Number] = ...,
        initial_min_altitude: _One[_Number] = ...,
        initial_max_radius: _One[_Number] = ...,
        initial_max_altitude: _One[_Number] = ...,
        initial_max_flight_time: _One[_Number] = ...,
        impulses: _One[_Number] = ...,
        entry_altitude: _One[_Number] = ...,
        entry_angle: _One[_Number] = ...,
        entry_inclination: _One[_Number] = ...,
        gravity: _One[_GravityChoice] = ...,
        thrust: _One[_Number] = ...,
        passes: _One[_Number] = ...,
        steering: _One[_SteeringChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

lunar_return: _LunarReturn

class _LunarTransfer(_Planned):
    def __call__(
        self,
        *,
        departure: _Many[_Date] = ...,
        cruise_time: _Many[_Number] = ...,
        arrival: _Many[_Date] = ...,
        departure_time_scale: _Many[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _Many[_ArrivalTimeScaleChoice] = ...,
        ephemeris: _Many[str | os.PathLike[str]] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        initial_inclination: _Many[_Number] = ...,
        initial_raan: _Many[_Number] = ...,
        initial_argument_of_periapsis: _Many[_Number] = ...,
        initial_min_radius: _Many[_Number] = ...,
        initial_min_altitude: _Many[_Number] = ...,
        initial_max_radius: _Many[_Number] = ...,
        initial_max_altitude: _Many[_Number] = ...,
        initial_max_flight_time: _Many[_Number] = ...,
        initial_epoch: _Many[_Date] = ...,
        initial_epoch_time_scale: _Many[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        final_inclination: _Many[_Number] = ...,
        final_raan: _Many[_Number] = ...,
        final_argument_of_periapsis: _Many[_Number] = ...,
        final_min_radius: _Many[_Number] = ...,
        final_min_altitude: _Many[_Number] = ...,
        final_max_radius: _Many[_Number] = ...,
        final_max_altitude: _Many[_Number] = ...,
        final_max_flight_time: _Many[_Number] = ...,
        impulses: _Many[_Number] = ...,
        earth_impulses: _Many[_Number] = ...,
        gravity: _Many[_GravityChoice] = ...,
        launcher: _Many[str | os.PathLike[str]] = ...,
        thrust: _Many[_Number] = ...,
        passes: _Many[_Number] = ...,
        steering: _Many[_SteeringChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_LunarTransferOutput] = ...,
        minimize: _LunarTransferOutput | None = ...,
        maximize: _LunarTransferOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cost from an Earth orbit or a launcher to an orbit about the Moon, on each date.

        The coast runs from the last burn in Earth orbit, on departure, to the first burn at the Moon.
        It is integrated in the gravity of Earth with its J2, the Moon and the Sun. Any burns before or
        after it are joined by two-body orbits, and the limits apply to those as they do in `escape`.

        An angle that is left out is free. The Earth orbit's angles are in ICRF, and drift from any
        initial_epoch as they do in `mission`. The lunar orbit's count from the Moon's IAU equator on
        arrival, with x where that rises through ICRF's equator.

        Inputs:
          departure                      date    departure date
          cruise_time                    s       cruise time (positive and finite; from 2.5 to 7 days)
          arrival                        date    arrival date (instead of cruise_time)
          departure_time_scale                   time scale of the departure date (tdb, utc, tt, tai;
                                                 default: tdb; for dates that are not marked with one)
          arrival_time_scale                     time scale of the arrival date (tdb, utc, tt, tai;
                                                 default: tdb; for dates that are not marked with one)
          ephemeris                              ephemeris (erfa, de440; default: erfa; or the path of
                                                 an SPK file, or a list of de440 and paths to read
                                                 together; it cannot be an axis)
          initial_radius                 km      initial radius (positive and finite; alone, for a
                                                 circle)
          initial_altitude               km      initial altitude (alone, for a circle)
          initial_periapsis_radius       km      initial periapsis radius (positive and finite; any two
                                                 of this and the next seven)
          initial_periapsis_altitude     km      initial periapsis altitude
          initial_apoapsis_radius        km      initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude      km      initial apoapsis altitude
          initial_semi_major_axis        km      initial semi-major axis (positive and finite)
          initial_semi_latus_rectum      km      initial semi-latus rectum (positive and finite)
          initial_period                 s       initial period (positive and finite)
          initial_eccentricity                   initial eccentricity (at least 0 and below 1)
          initial_inclination            degree  initial inclination (default: free)
          initial_raan                   degree  initial right ascension of the ascending node (default:
                                                 free)
          initial_argument_of_periapsis  degree  initial argument of periapsis (default: free)
          initial_min_radius             km      lowest radius (positive and finite; default: the
                                                 parking periapsis)
          initial_min_altitude           km      lowest altitude (instead of initial_min_radius)
          initial_max_radius             km      highest radius (positive, or "stable"; default: stable,
                                                 which is 150,000 km at Earth and 15,000 km at the Moon)
          initial_max_altitude           km      highest altitude (instead of initial_max_radius)
          initial_max_flight_time        s       longest flight time (0 or more; default: inf; from the
                                                 first burn to the last)
          initial_epoch                  date    date at which the initial angles hold (the angles drift
                                                 from this date to the first burn; if it is left out,
                                                 nothing drifts)
          initial_epoch_time_scale               time scale of the date at which the initial angles hold
                                                 (tdb, utc, tt, tai; default: tdb; for dates that are
                                                 not marked with one)
          final_radius                   km      final radius (positive and finite; alone, for a circle)
          final_altitude                 km      final altitude (alone, for a circle)
          final_periapsis_radius         km      final periapsis radius (positive and finite; any two of
                                                 this and the next seven)
          final_periapsis_altitude       km      final periapsis altitude
          final_apoapsis_radius          km      final apoapsis radius (positive and finite)
          final_apoapsis_altitude        km      final apoapsis altitude
          final_semi_major_axis          km      final semi-major axis (positive and finite)
          final_semi_latus_rectum        km      final semi-latus rectum (positive and finite)
          final_period                   s       final period (positive and finite)
          final_eccentricity                     final eccentricity (at least 0 and below 1)
          final_inclination              degree  final inclination (default: free)
          final_raan                     degree  final right ascension of the ascending node (default:
                                                 free)
          final_argument_of_periapsis    degree  final argument of periapsis (default: free)
          final_min_radius               km      lowest radius (positive and finite; default: the
                                                 parking periapsis)
          final_min_altitude             km      lowest altitude (instead of final_min_radius)
          final_max_radius               km      highest radius (positive, or "stable"; default: stable,
                                                 which is 150,000 km at Earth and 15,000 km at the Moon)
          final_max_altitude             km      highest altitude (instead of final_max_radius)
          final_max_flight_time          s       longest flight time (0 or more; default: inf; from the
                                                 first burn to the last)
          impulses                               most impulses allowed (a whole number from 1 to 4;
                                                 default: 3; at the Moon)
          earth_impulses                         most impulses before the Moon (a whole number from 1 to
                                                 3; default: 1; one of them may be a mid-course burn)
          gravity                                model of gravity (two-body, n-body; default: two-body;
                                                 n-body corrects each cell as dvsweep.correct does,
                                                 which takes 0.1 s or so)
          launcher                               launcher that pays for the departure
                                                 (falcon-9-recoverable, falcon-heavy-recoverable,
                                                 falcon-heavy-expendable, vulcan-vc6, atlas-v-401,
                                                 atlas-v-551; or the path of a table with the columns c3
                                                 and launch_mass)
          thrust                         N       thrust (positive and finite)
          passes                                 passes through periapsis (a whole number from 1 to
                                                 1000; default: 1)
          steering                               direction of the thrust (tangential, fixed; default:
                                                 tangential; along the velocity, or held along the
                                                 velocity at periapsis)
          isp                            s       specific impulse (positive and finite)
          initial_mass                   kg      mass before the first burn (positive and finite)
          final_mass                     kg      mass after the last burn (positive and finite)
          dv_margin                              share of the Δv added for propellant (a fraction from 0
                                                 to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                       km/s    Δv added after the margin (finite and not negative;
                                                 default: 0)

        Outputs (* by default):
          dv*                            km/s      total Δv
          departure_dv*                  km/s      Δv at departure
          arrival_dv*                    km/s      Δv at arrival
          midcourse_dv                   km/s      Δv of the mid-course burn
          departure_impulses                       impulses at departure (without any mid-course burn)
          arrival_impulses                         impulses at arrival
          departure_flight_time          s         flight time at departure (from the first burn to the
                                                   last)
          arrival_flight_time            s         flight time at arrival (from the first burn to the
                                                   last)
          c3                             km^2/s^2  launch energy C3 (osculating, on departure; it is
                                                   negative)
          declination                    degree    declination aimed for (close to the Moon's)
          arrival_vinf                   km/s      excess speed at the Moon (osculating, on arrival)
          initial_inclination            degree    initial inclination (if free)
          initial_raan                   degree    initial right ascension of the ascending node (if
                                                   free)
          initial_argument_of_periapsis  degree    initial argument of periapsis (if free)
          final_inclination              degree    final inclination (if free)
          final_raan                     degree    final right ascension of the ascending node (if free)
          final_argument_of_periapsis    degree    final argument of periapsis (if free)
          correction_dv                  km/s      change of the total Δv in real gravity (0 in a two-
                                                   body cell)
          uncorrected_miss               km        miss of the uncorrected plan (0 in a two-body cell)
          launch_mass*                   kg        launch mass (with a launcher)
          gravity_loss*                  km/s      gravity loss (with thrust)
          initial_mass*                  kg        initial mass (with isp)
          final_mass*                    kg        final mass (with isp)
          propellant_mass*               kg        propellant mass (with isp)
          launch_margin*                 kg        launch mass to spare (with a launcher and a mass;
                                                   negative if the spacecraft is too heavy)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        lunar_transfer.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        departure: _One[_Date] = ...,
        cruise_time: _One[_Number] = ...,
        arrival: _One[_Date] = ...,
        departure_time_scale: _One[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _One[_ArrivalTimeScaleChoice] = ...,
        ephemeris: _One[str | os.PathLike[str]] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        initial_inclination: _One[_Number] = ...,
        initial_raan: _One[_Number] = ...,
        initial_argument_of_periapsis: _One[_Number] = ...,
        initial_min_radius: _One[_Number] = ...,
        initial_min_altitude: _One[_Number] = ...,
        initial_max_radius: _One[_Number] = ...,
        initial_max_altitude: _One[_Number] = ...,
        initial_max_flight_time: _One[_Number] = ...,
        initial_epoch: _One[_Date] = ...,
        initial_epoch_time_scale: _One[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        final_inclination: _One[_Number] = ...,
        final_raan: _One[_Number] = ...,
        final_argument_of_periapsis: _One[_Number] = ...,
        final_min_radius: _One[_Number] = ...,
        final_min_altitude: _One[_Number] = ...,
        final_max_radius: _One[_Number] = ...,
        final_max_altitude: _One[_Number] = ...,
        final_max_flight_time: _One[_Number] = ...,
        impulses: _One[_Number] = ...,
        earth_impulses: _One[_Number] = ...,
        gravity: _One[_GravityChoice] = ...,
        launcher: _One[str | os.PathLike[str]] = ...,
        thrust: _One[_Number] = ...,
        passes: _One[_Number] = ...,
        steering: _One[_SteeringChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

lunar_transfer: _LunarTransfer

class _Mission(_Planned):
    def __call__(
        self,
        *,
        origin: _Many[_OriginChoice | int] = ...,
        target: _Many[_TargetChoice | int] = ...,
        departure: _Many[_Date] = ...,
        cruise_time: _Many[_Number] = ...,
        arrival: _Many[_Date] = ...,
        departure_time_scale: _Many[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _Many[_ArrivalTimeScaleChoice] = ...,
        revolutions: _Many[_Number] = ...,
        branch: _Many[_BranchChoice] = ...,
        prograde: _Many[_Switch] = ...,
        ephemeris: _Many[str | os.PathLike[str]] = ...,
        target_semi_major_axis: _Many[_Number] = ...,
        target_periapsis_radius: _Many[_Number] = ...,
        target_eccentricity: _Many[_Number] = ...,
        target_inclination: _Many[_Number] = ...,
        target_raan: _Many[_Number] = ...,
        target_argument_of_periapsis: _Many[_Number] = ...,
        target_mean_anomaly: _Many[_Number] = ...,
        target_epoch: _Many[_Date] = ...,
        target_epoch_time_scale: _Many[_TargetEpochTimeScaleChoice] = ...,
        target_periapsis_date: _Many[_Date] = ...,
        target_periapsis_date_time_scale: _Many[_TargetPeriapsisDateTimeScaleChoice] = ...,
        origin_semi_major_axis: _Many[_Number] = ...,
        origin_periapsis_radius: _Many[_Number] = ...,
        origin_eccentricity: _Many[_Number] = ...,
        origin_inclination: _Many[_Number] = ...,
        origin_raan: _Many[_Number] = ...,
        origin_argument_of_periapsis: _Many[_Number] = ...,
        origin_mean_anomaly: _Many[_Number] = ...,
        origin_epoch: _Many[_Date] = ...,
        origin_epoch_time_scale: _Many[_OriginEpochTimeScaleChoice] = ...,
        origin_periapsis_date: _Many[_Date] = ...,
        origin_periapsis_date_time_scale: _Many[_OriginPeriapsisDateTimeScaleChoice] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        initial_inclination: _Many[_Number] = ...,
        initial_raan: _Many[_Number] = ...,
        initial_argument_of_periapsis: _Many[_Number] = ...,
        initial_min_radius: _Many[_Number] = ...,
        initial_min_altitude: _Many[_Number] = ...,
        initial_max_radius: _Many[_Number] = ...,
        initial_max_altitude: _Many[_Number] = ...,
        initial_max_flight_time: _Many[_Number] = ...,
        initial_epoch: _Many[_Date] = ...,
        initial_epoch_time_scale: _Many[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        final_inclination: _Many[_Number] = ...,
        final_raan: _Many[_Number] = ...,
        final_argument_of_periapsis: _Many[_Number] = ...,
        final_min_radius: _Many[_Number] = ...,
        final_min_altitude: _Many[_Number] = ...,
        final_max_radius: _Many[_Number] = ...,
        final_max_altitude: _Many[_Number] = ...,
        final_max_flight_time: _Many[_Number] = ...,
        encounter: _Many[_EncounterChoice] = ...,
        impulses: _Many[_Number] = ...,
        gravity: _Many[_GravityChoice] = ...,
        launcher: _Many[str | os.PathLike[str]] = ...,
        thrust: _Many[_Number] = ...,
        passes: _Many[_Number] = ...,
        steering: _Many[_SteeringChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        entry_altitude: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_MissionOutput] = ...,
        minimize: _MissionOutput | None = ...,
        maximize: _MissionOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cost from an orbit about one body to an orbit about another, on each date.

        The conics are patched: the last burn at the origin is on departure, and the first at the
        target on arrival. Each end is solved as `escape` solves it, with the same meaning of the
        limits. With no initial orbit, the departure costs the whole excess speed, unless a launcher
        pays for it.

        An angle that is left out is free. The craft's position along an orbit is always free. Angles
        are measured from the body's own equator: z is its IAU north pole at J2000, and x is where that
        equator rises through ICRF's. For Earth this frame is ICRF.

        From initial_epoch to the first burn, the node and periapsis drift at the secular J2 rates.
        Free angles are reported as they are at that epoch.

        Inputs:
          origin                                    planet of departure (mercury, venus, earth, mars,
                                                    jupiter, saturn, uranus, neptune, pluto, ceres;
                                                    default: earth; with SPK files it may be a NAIF
                                                    number; for a small body, give its elements instead)
          target                                    planet of arrival (mercury, venus, earth, mars,
                                                    jupiter, saturn, uranus, neptune, pluto, ceres; with
                                                    SPK files it may be a NAIF number; for a small body,
                                                    give its elements instead)
          departure                         date    departure date
          cruise_time                       s       cruise time (positive and finite)
          arrival                           date    arrival date (instead of cruise_time)
          departure_time_scale                      time scale of the departure date (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          arrival_time_scale                        time scale of the arrival date (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          revolutions                               whole revolutions (a whole number from 0 to 10000;
                                                    default: 0)
          branch                                    which of the two orbits with whole revolutions
                                                    (left, right; default: left; left has the shorter
                                                    period)
          prograde                                  anticlockwise seen from the ecliptic's north (false,
                                                    true; default: true)
          ephemeris                                 ephemeris (erfa, de440; default: erfa; or the path
                                                    of an SPK file, or a list of de440 and paths to read
                                                    together; it cannot be an axis)
          target_semi_major_axis            km      target's semi-major axis (negative for a hyperbola)
          target_periapsis_radius           km      target's periapsis radius (positive and finite;
                                                    instead of target_semi_major_axis)
          target_eccentricity                       target's eccentricity (finite and not negative)
          target_inclination                degree  target's inclination (these three in the J2000
                                                    ecliptic)
          target_raan                       degree  target's ascending node
          target_argument_of_periapsis      degree  target's argument of periapsis
          target_mean_anomaly               degree  target's mean anomaly
          target_epoch                      date    target's epoch (of target_mean_anomaly)
          target_epoch_time_scale                   time scale of the target's epoch (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          target_periapsis_date             date    target's date of periapsis (instead of
                                                    target_mean_anomaly)
          target_periapsis_date_time_scale          time scale of the target's date of periapsis (tdb,
                                                    utc, tt, tai; default: tdb; for dates that are not
                                                    marked with one)
          origin_semi_major_axis            km      origin's semi-major axis (negative for a hyperbola)
          origin_periapsis_radius           km      origin's periapsis radius (positive and finite;
                                                    instead of origin_semi_major_axis)
          origin_eccentricity                       origin's eccentricity (finite and not negative)
          origin_inclination                degree  origin's inclination (these three in the J2000
                                                    ecliptic)
          origin_raan                       degree  origin's ascending node
          origin_argument_of_periapsis      degree  origin's argument of periapsis
          origin_mean_anomaly               degree  origin's mean anomaly
          origin_epoch                      date    origin's epoch (of origin_mean_anomaly)
          origin_epoch_time_scale                   time scale of the origin's epoch (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          origin_periapsis_date             date    origin's date of periapsis (instead of
                                                    origin_mean_anomaly)
          origin_periapsis_date_time_scale          time scale of the origin's date of periapsis (tdb,
                                                    utc, tt, tai; default: tdb; for dates that are not
                                                    marked with one)
          initial_radius                    km      initial radius (positive and finite; alone, for a
                                                    circle)
          initial_altitude                  km      initial altitude (alone, for a circle)
          initial_periapsis_radius          km      initial periapsis radius (positive and finite; any
                                                    two of this and the next seven)
          initial_periapsis_altitude        km      initial periapsis altitude
          initial_apoapsis_radius           km      initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude         km      initial apoapsis altitude
          initial_semi_major_axis           km      initial semi-major axis (positive and finite)
          initial_semi_latus_rectum         km      initial semi-latus rectum (positive and finite)
          initial_period                    s       initial period (positive and finite)
          initial_eccentricity                      initial eccentricity (at least 0 and below 1)
          initial_inclination               degree  initial inclination (default: free)
          initial_raan                      degree  initial right ascension of the ascending node
                                                    (default: free)
          initial_argument_of_periapsis     degree  initial argument of periapsis (default: free)
          initial_min_radius                km      lowest radius (positive and finite; default: the
                                                    parking periapsis)
          initial_min_altitude              km      lowest altitude (instead of initial_min_radius)
          initial_max_radius                km      highest radius (positive, or "stable"; default: the
                                                    sphere of influence)
          initial_max_altitude              km      highest altitude (instead of initial_max_radius)
          initial_max_flight_time           s       longest flight time (0 or more; default: inf; from
                                                    the first burn to the last)
          initial_epoch                     date    date at which the initial angles hold (the angles
                                                    drift from this date to the first burn; if it is
                                                    left out, nothing drifts)
          initial_epoch_time_scale                  time scale of the date at which the initial angles
                                                    hold (tdb, utc, tt, tai; default: tdb; for dates
                                                    that are not marked with one)
          final_radius                      km      final radius (positive and finite; alone, for a
                                                    circle)
          final_altitude                    km      final altitude (alone, for a circle)
          final_periapsis_radius            km      final periapsis radius (positive and finite; any two
                                                    of this and the next seven)
          final_periapsis_altitude          km      final periapsis altitude
          final_apoapsis_radius             km      final apoapsis radius (positive and finite)
          final_apoapsis_altitude           km      final apoapsis altitude
          final_semi_major_axis             km      final semi-major axis (positive and finite)
          final_semi_latus_rectum           km      final semi-latus rectum (positive and finite)
          final_period                      s       final period (positive and finite)
          final_eccentricity                        final eccentricity (at least 0 and below 1)
          final_inclination                 degree  final inclination (default: free)
          final_raan                        degree  final right ascension of the ascending node
                                                    (default: free)
          final_argument_of_periapsis       degree  final argument of periapsis (default: free)
          final_min_radius                  km      lowest radius (positive and finite; default: the
                                                    parking periapsis)
          final_min_altitude                km      lowest altitude (instead of final_min_radius)
          final_max_radius                  km      highest radius (positive, or "stable"; default: the
                                                    sphere of influence)
          final_max_altitude                km      highest altitude (instead of final_max_radius)
          final_max_flight_time             s       longest flight time (0 or more; default: inf; from
                                                    the first burn to the last)
          encounter                                 what is done at the target (capture, flyby,
                                                    rendezvous; the default is capture if a final orbit
                                                    is given, and otherwise flyby, which costs nothing;
                                                    rendezvous costs the whole excess speed)
          impulses                                  most impulses allowed (a whole number from 1 to 4;
                                                    default: 3; at each end)
          gravity                                   model of gravity (two-body, n-body; default: two-
                                                    body; n-body corrects each cell as dvsweep.correct
                                                    does, which takes 0.1 s or so)
          launcher                                  launcher that pays for the departure
                                                    (falcon-9-recoverable, falcon-heavy-recoverable,
                                                    falcon-heavy-expendable, vulcan-vc6, atlas-v-401,
                                                    atlas-v-551; or the path of a table with the columns
                                                    c3 and launch_mass)
          thrust                            N       thrust (positive and finite)
          passes                                    passes through periapsis (a whole number from 1 to
                                                    1000; default: 1)
          steering                                  direction of the thrust (tangential, fixed; default:
                                                    tangential; along the velocity, or held along the
                                                    velocity at periapsis)
          isp                               s       specific impulse (positive and finite)
          initial_mass                      kg      mass before the first burn (positive and finite)
          final_mass                        kg      mass after the last burn (positive and finite)
          dv_margin                                 share of the Δv added for propellant (a fraction
                                                    from 0 to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                          km/s    Δv added after the margin (finite and not negative;
                                                    default: 0)
          entry_altitude                    km      altitude of entry_speed (finite and not negative;
                                                    default: 125)

        Outputs (* by default):
          dv*                            km/s      total Δv
          departure_dv*                  km/s      Δv at departure
          arrival_dv*                    km/s      Δv at arrival
          departure_impulses                       impulses at departure
          arrival_impulses                         impulses at arrival
          departure_flight_time          s         flight time at departure (from the first burn to the
                                                   last)
          arrival_flight_time            s         flight time at arrival (from the first burn to the
                                                   last)
          saving                         km/s      Δv saved against one impulse (at each end)
          departure_highest_radius       km        highest radius flown at departure (between the first
                                                   burn and the last; 0 for fewer than two)
          arrival_highest_radius         km        highest radius flown at arrival (between the first
                                                   burn and the last; 0 for fewer than two)
          c3                             km^2/s^2  launch energy C3
          right_ascension                degree    right ascension of the asymptote
          declination                    degree    declination of the asymptote
          arrival_vinf                   km/s      excess speed on arrival
          arrival_right_ascension        degree    right ascension of the incoming velocity
          arrival_declination            degree    declination of the incoming velocity
          approach_declination           degree    declination of the approach (measured from the
                                                   target's equator, or from ICRF's for a small body)
          transfer_angle                 degree    angle swept about the Sun (not counting whole
                                                   revolutions)
          initial_inclination            degree    initial inclination (if free)
          initial_raan                   degree    initial right ascension of the ascending node (if
                                                   free)
          initial_argument_of_periapsis  degree    initial argument of periapsis (if free)
          final_inclination              degree    final inclination (if free)
          final_raan                     degree    final right ascension of the ascending node (if free)
          final_argument_of_periapsis    degree    final argument of periapsis (if free)
          correction_dv                  km/s      change of the total Δv in real gravity (0 in a two-
                                                   body cell)
          uncorrected_miss               km        miss of the uncorrected plan (0 in a two-body cell)
          launch_mass*                   kg        launch mass (with a launcher)
          gravity_loss*                  km/s      gravity loss (with thrust)
          initial_mass*                  kg        initial mass (with isp)
          final_mass*                    kg        final mass (with isp)
          propellant_mass*               kg        propellant mass (with isp)
          launch_margin*                 kg        launch mass to spare (with a launcher and a mass;
                                                   negative if the spacecraft is too heavy)
          entry_speed                    km/s      entry speed (inertial, at entry_altitude)
          earth_range                    km        distance from Earth (of the target on arrival)
          sun_range                      km        distance from the Sun (of the target on arrival)
          solar_elongation               degree    solar elongation (the angle at Earth between the Sun
                                                   and the target on arrival)
          approach_sun_angle             degree    Sun angle of the approach (between the arrival excess
                                                   velocity and the direction from the target to the
                                                   Sun)
          solar_longitude                degree    solar longitude Ls (the target's season)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        mission.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        origin: _One[_OriginChoice | int] = ...,
        target: _One[_TargetChoice | int] = ...,
        departure: _One[_Date] = ...,
        cruise_time: _One[_Number] = ...,
        arrival: _One[_Date] = ...,
        departure_time_scale: _One[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _One[_ArrivalTimeScaleChoice] = ...,
        revolutions: _One[_Number] = ...,
        branch: _One[_BranchChoice] = ...,
        prograde: _One[_Switch] = ...,
        ephemeris: _One[str | os.PathLike[str]] = ...,
        target_semi_major_axis: _One[_Number] = ...,
        target_periapsis_radius: _One[_Number] = ...,
        target_eccentricity: _One[_Number] = ...,
        target_inclination: _One[_Number] = ...,
        target_raan: _One[_Number] = ...,
        target_argument_of_periapsis: _One[_Number] = ...,
        target_mean_anomaly: _One[_Number] = ...,
        target_epoch: _One[_Date] = ...,
        target_epoch_time_scale: _One[_TargetEpochTimeScaleChoice] = ...,
        target_periapsis_date: _One[_Date] = ...,
        target_periapsis_date_time_scale: _One[_TargetPeriapsisDateTimeScaleChoice] = ...,
        origin_semi_major_axis: _One[_Number] = ...,
        origin_periapsis_radius: _One[_Number] = ...,
        origin_eccentricity: _One[_Number] = ...,
        origin_inclination: _One[_Number] = ...,
        origin_raan: _One[_Number] = ...,
        origin_argument_of_periapsis: _One[_Number] = ...,
        origin_mean_anomaly: _One[_Number] = ...,
        origin_epoch: _One[_Date] = ...,
        origin_epoch_time_scale: _One[_OriginEpochTimeScaleChoice] = ...,
        origin_periapsis_date: _One[_Date] = ...,
        origin_periapsis_date_time_scale: _One[_OriginPeriapsisDateTimeScaleChoice] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        initial_inclination: _One[_Number] = ...,
        initial_raan: _One[_Number] = ...,
        initial_argument_of_periapsis: _One[_Number] = ...,
        initial_min_radius: _One[_Number] = ...,
        initial_min_altitude: _One[_Number] = ...,
        initial_max_radius: _One[_Number] = ...,
        initial_max_altitude: _One[_Number] = ...,
        initial_max_flight_time: _One[_Number] = ...,
        initial_epoch: _One[_Date] = ...,
        initial_epoch_time_scale: _One[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        final_inclination: _One[_Number] = ...,
        final_raan: _One[_Number] = ...,
        final_argument_of_periapsis: _One[_Number] = ...,
        final_min_radius: _One[_Number] = ...,
        final_min_altitude: _One[_Number] = ...,
        final_max_radius: _One[_Number] = ...,
        final_max_altitude: _One[_Number] = ...,
        final_max_flight_time: _One[_Number] = ...,
        encounter: _One[_EncounterChoice] = ...,
        impulses: _One[_Number] = ...,
        gravity: _One[_GravityChoice] = ...,
        launcher: _One[str | os.PathLike[str]] = ...,
        thrust: _One[_Number] = ...,
        passes: _One[_Number] = ...,
        steering: _One[_SteeringChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
        entry_altitude: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

mission: _Mission

class _MultiTangentEscape(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        radius: _Many[_Number] = ...,
        altitude: _Many[_Number] = ...,
        periapsis_radius: _Many[_Number] = ...,
        periapsis_altitude: _Many[_Number] = ...,
        apoapsis_radius: _Many[_Number] = ...,
        apoapsis_altitude: _Many[_Number] = ...,
        semi_major_axis: _Many[_Number] = ...,
        semi_latus_rectum: _Many[_Number] = ...,
        period: _Many[_Number] = ...,
        eccentricity: _Many[_Number] = ...,
        inclination: _Many[_Number] = ...,
        raan: _Many[_Number] = ...,
        argument_of_periapsis: _Many[_Number] = ...,
        vinf: _Many[_Number] = ...,
        c3: _Many[_Number] = ...,
        right_ascension: _Many[_Number] = ...,
        declination: _Many[_Number] = ...,
        vinf_x: _Many[_Number] = ...,
        vinf_y: _Many[_Number] = ...,
        vinf_z: _Many[_Number] = ...,
        direction: _Many[_DirectionChoice] = ...,
        min_radius: _Many[_Number] = ...,
        min_altitude: _Many[_Number] = ...,
        max_radius: _Many[_Number] = ...,
        max_altitude: _Many[_Number] = ...,
        impulses: _Many[_Number] = ...,
        allow_braking: _Many[_Switch] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_MultiTangentEscapeOutput] = ...,
        minimize: _MultiTangentEscapeOutput | None = ...,
        maximize: _MultiTangentEscapeOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cheapest escape or capture in the orbit's plane with up to four burns along the velocity.

        Orbits between burns are ellipses within the radius limits.

        Inputs:
          body                             central body (sun, mercury, venus, earth, moon, mars,
                                           jupiter, saturn, uranus, neptune, pluto, canonical, ceres,
                                           phobos, deimos, io, europa, ganymede, callisto, enceladus,
                                           rhea, titan, triton; default: earth; canonical means mu = 1,
                                           with no units and no surface)
          mu                     km^3/s^2  gravitational parameter (positive and finite; instead of
                                           body)
          body_radius            km        radius of the body (finite and not negative; only with mu; if
                                           left out, the body has no surface)
          radius                 km        radius (positive and finite; alone, for a circle)
          altitude               km        altitude (alone, for a circle)
          periapsis_radius       km        periapsis radius (positive and finite; any two of this and
                                           the next seven)
          periapsis_altitude     km        periapsis altitude
          apoapsis_radius        km        apoapsis radius (positive and finite)
          apoapsis_altitude      km        apoapsis altitude
          semi_major_axis        km        semi-major axis (positive and finite)
          semi_latus_rectum      km        semi-latus rectum (positive and finite)
          period                 s         period (positive and finite)
          eccentricity                     eccentricity (at least 0 and below 1)
          inclination            degree    inclination (default: 0)
          raan                   degree    right ascension of the ascending node (default: 0)
          argument_of_periapsis  degree    argument of periapsis (or "free"; default: 0)
          vinf                   km/s      hyperbolic excess speed (finite and not negative)
          c3                     km^2/s^2  characteristic energy C3 (finite and not negative; instead of
                                           vinf)
          right_ascension        degree    right ascension of the asymptote (default: 0)
          declination            degree    declination of the asymptote (from -90 to 90; default: 0)
          vinf_x                 km/s      excess velocity along x (default: 0; instead of the four
                                           above)
          vinf_y                 km/s      excess velocity along y (default: 0)
          vinf_z                 km/s      excess velocity along z (default: 0)
          direction                        direction of travel (escape, capture; default: escape)
          min_radius             km        lowest radius (positive and finite; default: the parking
                                           periapsis)
          min_altitude           km        lowest altitude (instead of min_radius)
          max_radius             km        highest radius (positive, or "stable"; default: the sphere of
                                           influence)
          max_altitude           km        highest altitude (instead of max_radius)
          impulses                         most impulses allowed (a whole number from 1 to 4; default:
                                           2)
          allow_braking                    braking burns allowed (false, true; default: false; in a
                                           capture, this allows forward burns instead)
          isp                    s         specific impulse (positive and finite)
          initial_mass           kg        mass before the first burn (positive and finite)
          final_mass             kg        mass after the last burn (positive and finite)
          dv_margin                        share of the Δv added for propellant (a fraction from 0 to 1,
                                           such as 0.05 or "5 %"; default: 0)
          extra_dv               km/s      Δv added after the margin (finite and not negative; default:
                                           0)

        Outputs (* by default):
          dv*                    km/s    total Δv
          dv1                    km/s    Δv of burn 1
          dv2                    km/s    Δv of burn 2
          dv3                    km/s    Δv of burn 3
          dv4                    km/s    Δv of burn 4
          flight_time            s       flight time (from the first burn to the last)
          impulses_used                  impulses used (the fewest burns that achieve dv)
          saving*                km/s    Δv saved against one impulse
          highest_radius         km      highest radius flown (between the first burn and the last; 0
                                         for fewer than two)
          argument_of_periapsis  degree  argument of periapsis (if free)
          initial_mass*          kg      initial mass (with isp)
          final_mass*            kg      final mass (with isp)
          propellant_mass*       kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        multi_tangent_escape.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        radius: _One[_Number] = ...,
        altitude: _One[_Number] = ...,
        periapsis_radius: _One[_Number] = ...,
        periapsis_altitude: _One[_Number] = ...,
        apoapsis_radius: _One[_Number] = ...,
        apoapsis_altitude: _One[_Number] = ...,
        semi_major_axis: _One[_Number] = ...,
        semi_latus_rectum: _One[_Number] = ...,
        period: _One[_Number] = ...,
        eccentricity: _One[_Number] = ...,
        inclination: _One[_Number] = ...,
        raan: _One[_Number] = ...,
        argument_of_periapsis: _One[_Number] = ...,
        vinf: _One[_Number] = ...,
        c3: _One[_Number] = ...,
        right_ascension: _One[_Number] = ...,
        declination: _One[_Number] = ...,
        vinf_x: _One[_Number] = ...,
        vinf_y: _One[_Number] = ...,
        vinf_z: _One[_Number] = ...,
        direction: _One[_DirectionChoice] = ...,
        min_radius: _One[_Number] = ...,
        min_altitude: _One[_Number] = ...,
        max_radius: _One[_Number] = ...,
        max_altitude: _One[_Number] = ...,
        impulses: _One[_Number] = ...,
        allow_braking: _One[_Switch] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

multi_tangent_escape: _MultiTangentEscape

class _OneTangent(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        departure_anomaly: _Many[_Number] = ...,
        transfer_angle: _Many[_Number] = ...,
        arrival_anomaly: _Many[_Number] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_OneTangentOutput] = ...,
        minimize: _OneTangentOutput | None = ...,
        maximize: _OneTangentOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """A tangent burn, an arc of a given angle, and a burn of any direction on to the final orbit.

        The final orbit's apse line lies wherever the three angles put it. The arc may descend, or be
        a hyperbola.

        Inputs:
          body                                  central body (sun, mercury, venus, earth, moon, mars,
                                                jupiter, saturn, uranus, neptune, pluto, canonical,
                                                ceres, phobos, deimos, io, europa, ganymede, callisto,
                                                enceladus, rhea, titan, triton; default: earth;
                                                canonical means mu = 1, with no units and no surface)
          mu                          km^3/s^2  gravitational parameter (positive and finite; instead of
                                                body)
          body_radius                 km        radius of the body (finite and not negative; only with
                                                mu; if left out, the body has no surface)
          initial_radius              km        initial radius (positive and finite; alone, for a
                                                circle)
          initial_altitude            km        initial altitude (alone, for a circle)
          initial_periapsis_radius    km        initial periapsis radius (positive and finite; any two
                                                of this and the next seven)
          initial_periapsis_altitude  km        initial periapsis altitude
          initial_apoapsis_radius     km        initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude   km        initial apoapsis altitude
          initial_semi_major_axis     km        initial semi-major axis (positive and finite)
          initial_semi_latus_rectum   km        initial semi-latus rectum (positive and finite)
          initial_period              s         initial period (positive and finite)
          initial_eccentricity                  initial eccentricity (at least 0 and below 1)
          final_radius                km        final radius (positive and finite; alone, for a circle)
          final_altitude              km        final altitude (alone, for a circle)
          final_periapsis_radius      km        final periapsis radius (positive and finite; any two of
                                                this and the next seven)
          final_periapsis_altitude    km        final periapsis altitude
          final_apoapsis_radius       km        final apoapsis radius (positive and finite)
          final_apoapsis_altitude     km        final apoapsis altitude
          final_semi_major_axis       km        final semi-major axis (positive and finite)
          final_semi_latus_rectum     km        final semi-latus rectum (positive and finite)
          final_period                s         final period (positive and finite)
          final_eccentricity                    final eccentricity (at least 0 and below 1)
          departure_anomaly           degree    true anomaly of departure (default: 0)
          transfer_angle              degree    angle swept between the burns (from 0 to 360)
          arrival_anomaly             degree    true anomaly of arrival on the final orbit (default: 0)
          isp                         s         specific impulse (positive and finite)
          initial_mass                kg        mass before the first burn (positive and finite)
          final_mass                  kg        mass after the last burn (positive and finite)
          dv_margin                             share of the Δv added for propellant (a fraction from 0
                                                to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                    km/s      Δv added after the margin (finite and not negative;
                                                default: 0)

        Outputs (* by default):
          dv*                    km/s  total Δv
          dv1                    km/s  Δv of burn 1
          dv2                    km/s  Δv of burn 2
          flight_time            s     flight time (from the first burn to the last)
          transfer_eccentricity        eccentricity of the transfer
          initial_mass*          kg    initial mass (with isp)
          final_mass*            kg    final mass (with isp)
          propellant_mass*       kg    propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        one_tangent.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        departure_anomaly: _One[_Number] = ...,
        transfer_angle: _One[_Number] = ...,
        arrival_anomaly: _One[_Number] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

one_tangent: _OneTangent

class _OrbitTransfer(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        initial_inclination: _Many[_Number] = ...,
        initial_raan: _Many[_Number] = ...,
        initial_argument_of_periapsis: _Many[_Number] = ...,
        final_inclination: _Many[_Number] = ...,
        final_raan: _Many[_Number] = ...,
        final_argument_of_periapsis: _Many[_Number] = ...,
        min_radius: _Many[_Number] = ...,
        min_altitude: _Many[_Number] = ...,
        max_radius: _Many[_Number] = ...,
        max_altitude: _Many[_Number] = ...,
        max_flight_time: _Many[_Number] = ...,
        impulses: _Many[_Number] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_OrbitTransferOutput] = ...,
        minimize: _OrbitTransferOutput | None = ...,
        maximize: _OrbitTransferOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cheapest transfer between any two ellipses, with at most two or three burns.

        The craft may leave and arrive at any point of the orbits, so this is not a rendezvous. An angle
        that is left out is 0. Orbits that meet may need only one burn, and identical ones need none.

        min_radius applies to every burn, and to the periapsis of each orbit between burns. max_radius
        applies to the apoapsis of each orbit between burns, so it does not affect a plan with one
        burn. If the initial or final orbit lies wholly outside these limits, the cell is infeasible.

        max_flight_time is measured from the first burn to the last. Each orbit between burns is an
        ellipse, flown for less than one revolution. A time so short that it needs a hyperbola is
        therefore infeasible here, though best_transfer allows it.

        Inputs:
          body                                     central body (sun, mercury, venus, earth, moon, mars,
                                                   jupiter, saturn, uranus, neptune, pluto, canonical,
                                                   ceres, phobos, deimos, io, europa, ganymede,
                                                   callisto, enceladus, rhea, titan, triton; default:
                                                   earth; canonical means mu = 1, with no units and no
                                                   surface)
          mu                             km^3/s^2  gravitational parameter (positive and finite; instead
                                                   of body)
          body_radius                    km        radius of the body (finite and not negative; only
                                                   with mu; if left out, the body has no surface)
          initial_radius                 km        initial radius (positive and finite; alone, for a
                                                   circle)
          initial_altitude               km        initial altitude (alone, for a circle)
          initial_periapsis_radius       km        initial periapsis radius (positive and finite; any
                                                   two of this and the next seven)
          initial_periapsis_altitude     km        initial periapsis altitude
          initial_apoapsis_radius        km        initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude      km        initial apoapsis altitude
          initial_semi_major_axis        km        initial semi-major axis (positive and finite)
          initial_semi_latus_rectum      km        initial semi-latus rectum (positive and finite)
          initial_period                 s         initial period (positive and finite)
          initial_eccentricity                     initial eccentricity (at least 0 and below 1)
          final_radius                   km        final radius (positive and finite; alone, for a
                                                   circle)
          final_altitude                 km        final altitude (alone, for a circle)
          final_periapsis_radius         km        final periapsis radius (positive and finite; any two
                                                   of this and the next seven)
          final_periapsis_altitude       km        final periapsis altitude
          final_apoapsis_radius          km        final apoapsis radius (positive and finite)
          final_apoapsis_altitude        km        final apoapsis altitude
          final_semi_major_axis          km        final semi-major axis (positive and finite)
          final_semi_latus_rectum        km        final semi-latus rectum (positive and finite)
          final_period                   s         final period (positive and finite)
          final_eccentricity                       final eccentricity (at least 0 and below 1)
          initial_inclination            degree    initial inclination (default: 0)
          initial_raan                   degree    initial right ascension of the ascending node
                                                   (default: 0)
          initial_argument_of_periapsis  degree    initial argument of periapsis (default: 0)
          final_inclination              degree    final inclination (default: 0)
          final_raan                     degree    final right ascension of the ascending node (default:
                                                   0)
          final_argument_of_periapsis    degree    final argument of periapsis (default: 0)
          min_radius                     km        lowest radius (positive and finite; default: the
                                                   lower periapsis)
          min_altitude                   km        lowest altitude (instead of min_radius)
          max_radius                     km        highest radius (positive, or "stable"; default: the
                                                   sphere of influence)
          max_altitude                   km        highest altitude (instead of max_radius)
          max_flight_time                s         longest flight time (0 or more; default: inf; from
                                                   the first burn to the last)
          impulses                                 most impulses allowed (a whole number from 2 to 3;
                                                   default: 3)
          isp                            s         specific impulse (positive and finite)
          initial_mass                   kg        mass before the first burn (positive and finite)
          final_mass                     kg        mass after the last burn (positive and finite)
          dv_margin                                share of the Δv added for propellant (a fraction from
                                                   0 to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                       km/s      Δv added after the margin (finite and not negative;
                                                   default: 0)

        Outputs (* by default):
          dv*                km/s    total Δv
          dv1                km/s    Δv of burn 1
          dv2                km/s    Δv of burn 2
          dv3                km/s    Δv of burn 3
          flight_time*       s       flight time (from the first burn to the last)
          impulses_used*             impulses used (the fewest burns that achieve dv)
          departure_anomaly  degree  true anomaly of departure (on the initial orbit)
          arrival_anomaly    degree  true anomaly of arrival (on the final orbit)
          iterations                 steps of the optimiser, over all its starts
          highest_radius     km      highest radius flown (between the first burn and the last; 0 for
                                     fewer than two)
          initial_mass*      kg      initial mass (with isp)
          final_mass*        kg      final mass (with isp)
          propellant_mass*   kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        orbit_transfer.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        initial_inclination: _One[_Number] = ...,
        initial_raan: _One[_Number] = ...,
        initial_argument_of_periapsis: _One[_Number] = ...,
        final_inclination: _One[_Number] = ...,
        final_raan: _One[_Number] = ...,
        final_argument_of_periapsis: _One[_Number] = ...,
        min_radius: _One[_Number] = ...,
        min_altitude: _One[_Number] = ...,
        max_radius: _One[_Number] = ...,
        max_altitude: _One[_Number] = ...,
        max_flight_time: _One[_Number] = ...,
        impulses: _One[_Number] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

orbit_transfer: _OrbitTransfer

class _Rendezvous(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        origin: _Many[str | Mapping[str, Any]] = ...,
        origin_object: _Many[str | Mapping[str, Any]] = ...,
        target: _Many[str | Mapping[str, Any]] = ...,
        target_object: _Many[str | Mapping[str, Any]] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        initial_inclination: _Many[_Number] = ...,
        initial_raan: _Many[_Number] = ...,
        initial_argument_of_periapsis: _Many[_Number] = ...,
        initial_mean_anomaly: _Many[_Number] = ...,
        initial_epoch: _Many[_Date] = ...,
        initial_epoch_time_scale: _Many[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        final_inclination: _Many[_Number] = ...,
        final_raan: _Many[_Number] = ...,
        final_argument_of_periapsis: _Many[_Number] = ...,
        final_mean_anomaly: _Many[_Number] = ...,
        final_epoch: _Many[_Date] = ...,
        final_epoch_time_scale: _Many[_FinalEpochTimeScaleChoice] = ...,
        departure: _Many[_Date] = ...,
        departure_time_scale: _Many[_DepartureTimeScaleChoice] = ...,
        flight_time: _Many[_Number] = ...,
        match_phase: _Many[_Switch] = ...,
        min_altitude: _Many[_Number] = ...,
        max_altitude: _Many[_Number] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_RendezvousOutput] = ...,
        minimize: _RendezvousOutput | None = ...,
        maximize: _RendezvousOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cost of reaching another satellite, or its orbit, with J2 and phasing.

        The orbits are mean elements, whose node, periapsis and mean anomaly move at their secular J2
        rates. Drag and all other forces are left out. The craft may wait and then transfer directly, or
        spend time in a drift orbit, where J2 turns its plane and it gains or loses phase.

        An angle that is left out is 0. Angles count from the body's equator, which for a file of TLEs
        or OMMs is the frame TEME. If the initial mean anomaly is left out, the craft starts wherever
        suits it. A drift orbit keeps between min_altitude and max_altitude. An arc from or to an orbit
        that is outside those may go as far as that orbit does.

        Inputs:
          body                                   central body (sun, mercury, venus, earth, moon, mars,
                                                 jupiter, saturn, uranus, neptune, pluto, canonical,
                                                 ceres, phobos, deimos, io, europa, ganymede, callisto,
                                                 enceladus, rhea, titan, triton; default: earth; only
                                                 the eight planets have a known J2)
          origin                                 origin satellite (the path of a file of TLEs or OMMs,
                                                 in place of the initial orbit; its objects become an
                                                 axis)
          origin_object                          which of the objects in origin to use (by catalogue
                                                 number or by name; default: all)
          target                                 target satellite (the path of a file of TLEs or OMMs,
                                                 in place of the final orbit; its objects become an
                                                 axis)
          target_object                          which of the objects in target to use (by catalogue
                                                 number or by name; default: all)
          initial_radius                 km      initial radius (positive and finite; alone, for a
                                                 circle)
          initial_altitude               km      initial altitude (alone, for a circle)
          initial_periapsis_radius       km      initial periapsis radius (positive and finite; any two
                                                 of this and the next seven)
          initial_periapsis_altitude     km      initial periapsis altitude
          initial_apoapsis_radius        km      initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude      km      initial apoapsis altitude
          initial_semi_major_axis        km      initial semi-major axis (positive and finite)
          initial_semi_latus_rectum      km      initial semi-latus rectum (positive and finite)
          initial_period                 s       initial period (positive and finite)
          initial_eccentricity                   initial eccentricity (at least 0 and below 1)
          initial_inclination            degree  initial inclination (from 0 to 180; default: 0)
          initial_raan                   degree  initial right ascension of the ascending node (default:
                                                 0)
          initial_argument_of_periapsis  degree  initial argument of periapsis (default: 0)
          initial_mean_anomaly           degree  initial mean anomaly (at the epoch)
          initial_epoch                  date    epoch of the initial elements (default: departure)
          initial_epoch_time_scale               time scale of the epoch of the initial elements (tdb,
                                                 utc, tt, tai; default: tdb; for dates that are not
                                                 marked with one)
          final_radius                   km      final radius (positive and finite; alone, for a circle)
          final_altitude                 km      final altitude (alone, for a circle)
          final_periapsis_radius         km      final periapsis radius (positive and finite; any two of
                                                 this and the next seven)
          final_periapsis_altitude       km      final periapsis altitude
          final_apoapsis_radius          km      final apoapsis radius (positive and finite)
          final_apoapsis_altitude        km      final apoapsis altitude
          final_semi_major_axis          km      final semi-major axis (positive and finite)
          final_semi_latus_rectum        km      final semi-latus rectum (positive and finite)
          final_period                   s       final period (positive and finite)
          final_eccentricity                     final eccentricity (at least 0 and below 1)
          final_inclination              degree  final inclination (from 0 to 180; default: 0)
          final_raan                     degree  final right ascension of the ascending node (default:
                                                 0)
          final_argument_of_periapsis    degree  final argument of periapsis (default: 0)
          final_mean_anomaly             degree  final mean anomaly (at the epoch)
          final_epoch                    date    epoch of the final elements (default: departure)
          final_epoch_time_scale                 time scale of the epoch of the final elements (tdb,
                                                 utc, tt, tai; default: tdb; for dates that are not
                                                 marked with one)
          departure                      date    departure date (needed only with an epoch, or to date a
                                                 plan)
          departure_time_scale                   time scale of the departure date (tdb, utc, tt, tai;
                                                 default: tdb; for dates that are not marked with one)
          flight_time                    s       time allowed (positive, and at most 50 years; the most
                                                 from departure to the last burn)
          match_phase                            whether to meet the target itself, and not only reach
                                                 its orbit (false, true; default: true if both mean
                                                 anomalies are known)
          min_altitude                   km      lowest altitude (finite and not negative; default: 300)
          max_altitude                   km      highest altitude (finite and not negative; default:
                                                 2,000 km above the higher apoapsis)
          isp                            s       specific impulse (positive and finite)
          initial_mass                   kg      mass before the first burn (positive and finite)
          final_mass                     kg      mass after the last burn (positive and finite)
          dv_margin                              share of the Δv added for propellant (a fraction from 0
                                                 to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                       km/s    Δv added after the margin (finite and not negative;
                                                 default: 0)

        Outputs (* by default):
          dv*                km/s    total Δv
          impulses_used              impulses used (the fewest burns that achieve dv)
          drift_altitude     km      altitude of the drift orbit (its semi-major axis less the body's
                                     radius; the initial orbit's if there is none)
          drift_inclination  degree  inclination of the drift orbit (the initial orbit's if there is
                                     none)
          drift_time         s       time in the drift orbit (0 if there is none)
          wait_time          s       time from departure to the first burn
          arrival_time       s       time from departure to the last burn
          initial_mass*      kg      initial mass (with isp)
          final_mass*        kg      final mass (with isp)
          propellant_mass*   kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        rendezvous.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        origin: _One[str | Mapping[str, Any]] = ...,
        origin_object: _One[str | Mapping[str, Any]] = ...,
        target: _One[str | Mapping[str, Any]] = ...,
        target_object: _One[str | Mapping[str, Any]] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        initial_inclination: _One[_Number] = ...,
        initial_raan: _One[_Number] = ...,
        initial_argument_of_periapsis: _One[_Number] = ...,
        initial_mean_anomaly: _One[_Number] = ...,
        initial_epoch: _One[_Date] = ...,
        initial_epoch_time_scale: _One[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        final_inclination: _One[_Number] = ...,
        final_raan: _One[_Number] = ...,
        final_argument_of_periapsis: _One[_Number] = ...,
        final_mean_anomaly: _One[_Number] = ...,
        final_epoch: _One[_Date] = ...,
        final_epoch_time_scale: _One[_FinalEpochTimeScaleChoice] = ...,
        departure: _One[_Date] = ...,
        departure_time_scale: _One[_DepartureTimeScaleChoice] = ...,
        flight_time: _One[_Number] = ...,
        match_phase: _One[_Switch] = ...,
        min_altitude: _One[_Number] = ...,
        max_altitude: _One[_Number] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

rendezvous: _Rendezvous

class _RoundTrip(_Planned):
    def __call__(
        self,
        *,
        origin: _Many[_OriginChoice | int] = ...,
        target: _Many[_TargetChoice | int] = ...,
        departure: _Many[_Date] = ...,
        departure_time_scale: _Many[_DepartureTimeScaleChoice] = ...,
        ephemeris: _Many[str | os.PathLike[str]] = ...,
        total_time: _Many[_Number] = ...,
        min_stay: _Many[_Number] = ...,
        max_stay: _Many[_Number] = ...,
        return_by: _Many[_ReturnByChoice] = ...,
        max_entry_speed: _Many[_Number] = ...,
        entry_altitude: _Many[_Number] = ...,
        target_semi_major_axis: _Many[_Number] = ...,
        target_periapsis_radius: _Many[_Number] = ...,
        target_eccentricity: _Many[_Number] = ...,
        target_inclination: _Many[_Number] = ...,
        target_raan: _Many[_Number] = ...,
        target_argument_of_periapsis: _Many[_Number] = ...,
        target_mean_anomaly: _Many[_Number] = ...,
        target_epoch: _Many[_Date] = ...,
        target_epoch_time_scale: _Many[_TargetEpochTimeScaleChoice] = ...,
        target_periapsis_date: _Many[_Date] = ...,
        target_periapsis_date_time_scale: _Many[_TargetPeriapsisDateTimeScaleChoice] = ...,
        origin_semi_major_axis: _Many[_Number] = ...,
        origin_periapsis_radius: _Many[_Number] = ...,
        origin_eccentricity: _Many[_Number] = ...,
        origin_inclination: _Many[_Number] = ...,
        origin_raan: _Many[_Number] = ...,
        origin_argument_of_periapsis: _Many[_Number] = ...,
        origin_mean_anomaly: _Many[_Number] = ...,
        origin_epoch: _Many[_Date] = ...,
        origin_epoch_time_scale: _Many[_OriginEpochTimeScaleChoice] = ...,
        origin_periapsis_date: _Many[_Date] = ...,
        origin_periapsis_date_time_scale: _Many[_OriginPeriapsisDateTimeScaleChoice] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        initial_inclination: _Many[_Number] = ...,
        initial_raan: _Many[_Number] = ...,
        initial_argument_of_periapsis: _Many[_Number] = ...,
        initial_min_radius: _Many[_Number] = ...,
        initial_min_altitude: _Many[_Number] = ...,
        initial_max_radius: _Many[_Number] = ...,
        initial_max_altitude: _Many[_Number] = ...,
        initial_max_flight_time: _Many[_Number] = ...,
        initial_epoch: _Many[_Date] = ...,
        initial_epoch_time_scale: _Many[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        final_inclination: _Many[_Number] = ...,
        final_raan: _Many[_Number] = ...,
        final_argument_of_periapsis: _Many[_Number] = ...,
        final_min_radius: _Many[_Number] = ...,
        final_min_altitude: _Many[_Number] = ...,
        final_max_radius: _Many[_Number] = ...,
        final_max_altitude: _Many[_Number] = ...,
        final_max_flight_time: _Many[_Number] = ...,
        impulses: _Many[_Number] = ...,
        launcher: _Many[str | os.PathLike[str]] = ...,
        thrust: _Many[_Number] = ...,
        passes: _Many[_Number] = ...,
        steering: _Many[_SteeringChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_RoundTripOutput] = ...,
        minimize: _RoundTripOutput | None = ...,
        maximize: _RoundTripOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cheapest flight found from one body to another and back, on each date.

        The search chooses the two dates at the target, and each leg's whole revolutions and branch. A
        leg is prograde, makes at most two whole revolutions, and lasts 20 days or more.

        The craft stays beside the target, or in the final orbit if one is given. It leaves from the
        orbit that it entered, which does not drift, so free angles are chosen once for both ends. The
        search prices each end as one burn at periapsis, and the ends of the winner are then solved as
        `mission` solves them. With a launcher, it seeks the most mass.

        Inputs:
          origin                                    planet of departure (mercury, venus, earth, mars,
                                                    jupiter, saturn, uranus, neptune, pluto, ceres;
                                                    default: earth; with SPK files it may be a NAIF
                                                    number; for a small body, give its elements instead)
          target                                    planet of arrival (mercury, venus, earth, mars,
                                                    jupiter, saturn, uranus, neptune, pluto, ceres; with
                                                    SPK files it may be a NAIF number; for a small body,
                                                    give its elements instead)
          departure                         date    departure date
          departure_time_scale                      time scale of the departure date (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          ephemeris                                 ephemeris (erfa, de440; default: erfa; or the path
                                                    of an SPK file, or a list of de440 and paths to read
                                                    together; it cannot be an axis)
          total_time                        s       time from departure to return (positive and finite)
          min_stay                          s       shortest stay (finite and not negative; default: 0)
          max_stay                          s       longest stay (0 or more; default: inf)
          return_by                                 how the trip ends (entry, rendezvous; default:
                                                    entry; a rendezvous costs the whole excess speed)
          max_entry_speed                   km/s    highest entry speed (positive; default: inf; the
                                                    craft brakes to it at entry_altitude)
          entry_altitude                    km      altitude of entry_speed (finite and not negative;
                                                    default: 125)
          target_semi_major_axis            km      target's semi-major axis (negative for a hyperbola)
          target_periapsis_radius           km      target's periapsis radius (positive and finite;
                                                    instead of target_semi_major_axis)
          target_eccentricity                       target's eccentricity (finite and not negative)
          target_inclination                degree  target's inclination (these three in the J2000
                                                    ecliptic)
          target_raan                       degree  target's ascending node
          target_argument_of_periapsis      degree  target's argument of periapsis
          target_mean_anomaly               degree  target's mean anomaly
          target_epoch                      date    target's epoch (of target_mean_anomaly)
          target_epoch_time_scale                   time scale of the target's epoch (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          target_periapsis_date             date    target's date of periapsis (instead of
                                                    target_mean_anomaly)
          target_periapsis_date_time_scale          time scale of the target's date of periapsis (tdb,
                                                    utc, tt, tai; default: tdb; for dates that are not
                                                    marked with one)
          origin_semi_major_axis            km      origin's semi-major axis (negative for a hyperbola)
          origin_periapsis_radius           km      origin's periapsis radius (positive and finite;
                                                    instead of origin_semi_major_axis)
          origin_eccentricity                       origin's eccentricity (finite and not negative)
          origin_inclination                degree  origin's inclination (these three in the J2000
                                                    ecliptic)
          origin_raan                       degree  origin's ascending node
          origin_argument_of_periapsis      degree  origin's argument of periapsis
          origin_mean_anomaly               degree  origin's mean anomaly
          origin_epoch                      date    origin's epoch (of origin_mean_anomaly)
          origin_epoch_time_scale                   time scale of the origin's epoch (tdb, utc, tt, tai;
                                                    default: tdb; for dates that are not marked with
                                                    one)
          origin_periapsis_date             date    origin's date of periapsis (instead of
                                                    origin_mean_anomaly)
          origin_periapsis_date_time_scale          time scale of the origin's date of periapsis (tdb,
                                                    utc, tt, tai; default: tdb; for dates that are not
                                                    marked with one)
          initial_radius                    km      initial radius (positive and finite; alone, for a
                                                    circle)
          initial_altitude                  km      initial altitude (alone, for a circle)
          initial_periapsis_radius          km      initial periapsis radius (positive and finite; any
                                                    two of this and the next seven)
          initial_periapsis_altitude        km      initial periapsis altitude
          initial_apoapsis_radius           km      initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude         km      initial apoapsis altitude
          initial_semi_major_axis           km      initial semi-major axis (positive and finite)
          initial_semi_latus_rectum         km      initial semi-latus rectum (positive and finite)
          initial_period                    s       initial period (positive and finite)
          initial_eccentricity                      initial eccentricity (at least 0 and below 1)
          initial_inclination               degree  initial inclination (default: free)
          initial_raan                      degree  initial right ascension of the ascending node
                                                    (default: free)
          initial_argument_of_periapsis     degree  initial argument of periapsis (default: free)
          initial_min_radius                km      lowest radius (positive and finite; default: the
                                                    parking periapsis)
          initial_min_altitude              km      lowest altitude (instead of initial_min_radius)
          initial_max_radius                km      highest radius (positive, or "stable"; default:
                                                    stable, which is 150,000 km at Earth and 15,000 km
                                                    at the Moon)
          initial_max_altitude              km      highest altitude (instead of initial_max_radius)
          initial_max_flight_time           s       longest flight time (0 or more; default: inf; from
                                                    the first burn to the last)
          initial_epoch                     date    date at which the initial angles hold (the angles
                                                    drift from this date to the first burn; if it is
                                                    left out, nothing drifts)
          initial_epoch_time_scale                  time scale of the date at which the initial angles
                                                    hold (tdb, utc, tt, tai; default: tdb; for dates
                                                    that are not marked with one)
          final_radius                      km      final radius (positive and finite; alone, for a
                                                    circle)
          final_altitude                    km      final altitude (alone, for a circle)
          final_periapsis_radius            km      final periapsis radius (positive and finite; any two
                                                    of this and the next seven)
          final_periapsis_altitude          km      final periapsis altitude
          final_apoapsis_radius             km      final apoapsis radius (positive and finite)
          final_apoapsis_altitude           km      final apoapsis altitude
          final_semi_major_axis             km      final semi-major axis (positive and finite)
          final_semi_latus_rectum           km      final semi-latus rectum (positive and finite)
          final_period                      s       final period (positive and finite)
          final_eccentricity                        final eccentricity (at least 0 and below 1)
          final_inclination                 degree  final inclination (default: free)
          final_raan                        degree  final right ascension of the ascending node
                                                    (default: free)
          final_argument_of_periapsis       degree  final argument of periapsis (default: free)
          final_min_radius                  km      lowest radius (positive and finite; default: the
                                                    parking periapsis)
          final_min_altitude                km      lowest altitude (instead of final_min_radius)
          final_max_radius                  km      highest radius (positive, or "stable"; default:
                                                    stable, which is 150,000 km at Earth and 15,000 km
                                                    at the Moon)
          final_max_altitude                km      highest altitude (instead of final_max_radius)
          final_max_flight_time             s       longest flight time (0 or more; default: inf; from
                                                    the first burn to the last)
          impulses                                  most impulses allowed (a whole number from 1 to 4;
                                                    default: 3; at each end)
          launcher                                  launcher that pays for the departure
                                                    (falcon-9-recoverable, falcon-heavy-recoverable,
                                                    falcon-heavy-expendable, vulcan-vc6, atlas-v-401,
                                                    atlas-v-551; or the path of a table with the columns
                                                    c3 and launch_mass)
          thrust                            N       thrust (positive and finite)
          passes                                    passes through periapsis (a whole number from 1 to
                                                    1000; default: 1)
          steering                                  direction of the thrust (tangential, fixed; default:
                                                    tangential; along the velocity, or held along the
                                                    velocity at periapsis)
          isp                               s       specific impulse (positive and finite)
          initial_mass                      kg      mass before the first burn (positive and finite)
          final_mass                        kg      mass after the last burn (positive and finite)
          dv_margin                                 share of the Δv added for propellant (a fraction
                                                    from 0 to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                          km/s    Δv added after the margin (finite and not negative;
                                                    default: 0)

        Outputs (* by default):
          dv*                            km/s      total Δv
          departure_dv                   km/s      Δv at departure
          arrival_dv                     km/s      Δv at arrival
          return_dv                      km/s      Δv to leave the target
          entry_dv                       km/s      Δv at the end of the trip
          outbound_time*                 s         outbound time
          stay_time*                     s         stay
          inbound_time*                  s         inbound time
          c3                             km^2/s^2  launch energy C3
          right_ascension                degree    right ascension of the asymptote
          declination                    degree    declination of the asymptote
          arrival_vinf                   km/s      excess speed on arrival
          return_vinf                    km/s      excess speed on leaving the target
          entry_speed                    km/s      entry speed (inertial, at entry_altitude, before any
                                                   braking)
          initial_inclination            degree    initial inclination (if free)
          initial_raan                   degree    initial right ascension of the ascending node (if
                                                   free)
          initial_argument_of_periapsis  degree    initial argument of periapsis (if free)
          final_inclination              degree    final inclination (if free)
          final_raan                     degree    final right ascension of the ascending node (if free)
          final_argument_of_periapsis    degree    final argument of periapsis (if free)
          launch_mass*                   kg        launch mass (with a launcher)
          gravity_loss*                  km/s      gravity loss (with thrust)
          initial_mass*                  kg        initial mass (with isp)
          final_mass*                    kg        final mass (with isp)
          propellant_mass*               kg        propellant mass (with isp)
          launch_margin*                 kg        launch mass to spare (with a launcher and a mass;
                                                   negative if the spacecraft is too heavy)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        round_trip.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        origin: _One[_OriginChoice | int] = ...,
        target: _One[_TargetChoice | int] = ...,
        departure: _One[_Date] = ...,
        departure_time_scale: _One[_DepartureTimeScaleChoice] = ...,
        ephemeris: _One[str | os.PathLike[str]] = ...,
        total_time: _One[_Number] = ...,
        min_stay: _One[_Number] = ...,
        max_stay: _One[_Number] = ...,
        return_by: _One[_ReturnByChoice] = ...,
        max_entry_speed: _One[_Number] = ...,
        entry_altitude: _One[_Number] = ...,
        target_semi_major_axis: _One[_Number] = ...,
        target_periapsis_radius: _One[_Number] = ...,
        target_eccentricity: _One[_Number] = ...,
        target_inclination: _One[_Number] = ...,
        target_raan: _One[_Number] = ...,
        target_argument_of_periapsis: _One[_Number] = ...,
        target_mean_anomaly: _One[_Number] = ...,
        target_epoch: _One[_Date] = ...,
        target_epoch_time_scale: _One[_TargetEpochTimeScaleChoice] = ...,
        target_periapsis_date: _One[_Date] = ...,
        target_periapsis_date_time_scale: _One[_TargetPeriapsisDateTimeScaleChoice] = ...,
        origin_semi_major_axis: _One[_Number] = ...,
        origin_periapsis_radius: _One[_Number] = ...,
        origin_eccentricity: _One[_Number] = ...,
        origin_inclination: _One[_Number] = ...,
        origin_raan: _One[_Number] = ...,
        origin_argument_of_periapsis: _One[_Number] = ...,
        origin_mean_anomaly: _One[_Number] = ...,
        origin_epoch: _One[_Date] = ...,
        origin_epoch_time_scale: _One[_OriginEpochTimeScaleChoice] = ...,
        origin_periapsis_date: _One[_Date] = ...,
        origin_periapsis_date_time_scale: _One[_OriginPeriapsisDateTimeScaleChoice] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        initial_inclination: _One[_Number] = ...,
        initial_raan: _One[_Number] = ...,
        initial_argument_of_periapsis: _One[_Number] = ...,
        initial_min_radius: _One[_Number] = ...,
        initial_min_altitude: _One[_Number] = ...,
        initial_max_radius: _One[_Number] = ...,
        initial_max_altitude: _One[_Number] = ...,
        initial_max_flight_time: _One[_Number] = ...,
        initial_epoch: _One[_Date] = ...,
        initial_epoch_time_scale: _One[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        final_inclination: _One[_Number] = ...,
        final_raan: _One[_Number] = ...,
        final_argument_of_periapsis: _One[_Number] = ...,
        final_min_radius: _One[_Number] = ...,
        final_min_altitude: _One[_Number] = ...,
        final_max_radius: _One[_Number] = ...,
        final_max_altitude: _One[_Number] = ...,
        final_max_flight_time: _One[_Number] = ...,
        impulses: _One[_Number] = ...,
        launcher: _One[str | os.PathLike[str]] = ...,
        thrust: _One[_Number] = ...,
        passes: _One[_Number] = ...,
        steering: _One[_SteeringChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

round_trip: _RoundTrip

class _TangentEscape(_Planned):
    def __call__(
        self,
        *,
        body: _Many[_BodyChoice] = ...,
        mu: _Many[_Number] = ...,
        body_radius: _Many[_Number] = ...,
        radius: _Many[_Number] = ...,
        altitude: _Many[_Number] = ...,
        periapsis_radius: _Many[_Number] = ...,
        periapsis_altitude: _Many[_Number] = ...,
        apoapsis_radius: _Many[_Number] = ...,
        apoapsis_altitude: _Many[_Number] = ...,
        semi_major_axis: _Many[_Number] = ...,
        semi_latus_rectum: _Many[_Number] = ...,
        period: _Many[_Number] = ...,
        eccentricity: _Many[_Number] = ...,
        inclination: _Many[_Number] = ...,
        raan: _Many[_Number] = ...,
        argument_of_periapsis: _Many[_Number] = ...,
        vinf: _Many[_Number] = ...,
        c3: _Many[_Number] = ...,
        right_ascension: _Many[_Number] = ...,
        declination: _Many[_Number] = ...,
        vinf_x: _Many[_Number] = ...,
        vinf_y: _Many[_Number] = ...,
        vinf_z: _Many[_Number] = ...,
        direction: _Many[_DirectionChoice] = ...,
        method: _Many[_MethodChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_TangentEscapeOutput] = ...,
        minimize: _TangentEscapeOutput | None = ...,
        maximize: _TangentEscapeOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """Escape or capture with one burn along the velocity, to an asymptote in the orbit's plane.

        Exactly one point of the parking orbit reaches a given asymptote. For a target off the plane,
        use `escape`.

        Inputs:
          body                             central body (sun, mercury, venus, earth, moon, mars,
                                           jupiter, saturn, uranus, neptune, pluto, canonical, ceres,
                                           phobos, deimos, io, europa, ganymede, callisto, enceladus,
                                           rhea, titan, triton; default: earth; canonical means mu = 1,
                                           with no units and no surface)
          mu                     km^3/s^2  gravitational parameter (positive and finite; instead of
                                           body)
          body_radius            km        radius of the body (finite and not negative; only with mu; if
                                           left out, the body has no surface)
          radius                 km        radius (positive and finite; alone, for a circle)
          altitude               km        altitude (alone, for a circle)
          periapsis_radius       km        periapsis radius (positive and finite; any two of this and
                                           the next seven)
          periapsis_altitude     km        periapsis altitude
          apoapsis_radius        km        apoapsis radius (positive and finite)
          apoapsis_altitude      km        apoapsis altitude
          semi_major_axis        km        semi-major axis (positive and finite)
          semi_latus_rectum      km        semi-latus rectum (positive and finite)
          period                 s         period (positive and finite)
          eccentricity                     eccentricity (at least 0 and below 1)
          inclination            degree    inclination (default: 0)
          raan                   degree    right ascension of the ascending node (default: 0)
          argument_of_periapsis  degree    argument of periapsis (or "free"; default: 0)
          vinf                   km/s      hyperbolic excess speed (finite and not negative)
          c3                     km^2/s^2  characteristic energy C3 (finite and not negative; instead of
                                           vinf)
          right_ascension        degree    right ascension of the asymptote (default: 0)
          declination            degree    declination of the asymptote (from -90 to 90; default: 0)
          vinf_x                 km/s      excess velocity along x (default: 0; instead of the four
                                           above)
          vinf_y                 km/s      excess velocity along y (default: 0)
          vinf_z                 km/s      excess velocity along z (default: 0)
          direction                        direction of travel (escape, capture; default: escape)
          method                           method (closed_form, secant, sine_cosine; default:
                                           closed_form)
          isp                    s         specific impulse (positive and finite)
          initial_mass           kg        mass before the first burn (positive and finite)
          final_mass             kg        mass after the last burn (positive and finite)
          dv_margin                        share of the Δv added for propellant (a fraction from 0 to 1,
                                           such as 0.05 or "5 %"; default: 0)
          extra_dv               km/s      Δv added after the margin (finite and not negative; default:
                                           0)

        Outputs (* by default):
          dv*                              km/s    total Δv
          burn_anomaly*                    degree  true anomaly of the burn
          hyperbola_eccentricity                   eccentricity of the hyperbola
          hyperbola_semi_major_axis        km      semi-major axis of the hyperbola
          hyperbola_argument_of_periapsis  degree  argument of periapsis of the hyperbola
          hyperbola_anomaly                degree  true anomaly of the burn on the hyperbola
          argument_of_periapsis            degree  argument of periapsis (if free)
          initial_mass*                    kg      initial mass (with isp)
          final_mass*                      kg      final mass (with isp)
          propellant_mass*                 kg      propellant mass (with isp)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        tangent_escape.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        body: _One[_BodyChoice] = ...,
        mu: _One[_Number] = ...,
        body_radius: _One[_Number] = ...,
        radius: _One[_Number] = ...,
        altitude: _One[_Number] = ...,
        periapsis_radius: _One[_Number] = ...,
        periapsis_altitude: _One[_Number] = ...,
        apoapsis_radius: _One[_Number] = ...,
        apoapsis_altitude: _One[_Number] = ...,
        semi_major_axis: _One[_Number] = ...,
        semi_latus_rectum: _One[_Number] = ...,
        period: _One[_Number] = ...,
        eccentricity: _One[_Number] = ...,
        inclination: _One[_Number] = ...,
        raan: _One[_Number] = ...,
        argument_of_periapsis: _One[_Number] = ...,
        vinf: _One[_Number] = ...,
        c3: _One[_Number] = ...,
        right_ascension: _One[_Number] = ...,
        declination: _One[_Number] = ...,
        vinf_x: _One[_Number] = ...,
        vinf_y: _One[_Number] = ...,
        vinf_z: _One[_Number] = ...,
        direction: _One[_DirectionChoice] = ...,
        method: _One[_MethodChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

tangent_escape: _TangentEscape

class _Tour(_Planned):
    def __call__(
        self,
        *,
        origin: _Many[_OriginChoice | int] = ...,
        target: _Many[_TargetChoice | int] = ...,
        departure: _Many[_Date] = ...,
        cruise_time: _Many[_Number] = ...,
        arrival: _Many[_Date] = ...,
        departure_time_scale: _Many[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _Many[_ArrivalTimeScaleChoice] = ...,
        ephemeris: _Many[str | os.PathLike[str]] = ...,
        via: _Many[str | Mapping[str, Any]] = ...,
        mercury_min_altitude: _Many[_Number] = ...,
        venus_min_altitude: _Many[_Number] = ...,
        earth_min_altitude: _Many[_Number] = ...,
        mars_min_altitude: _Many[_Number] = ...,
        jupiter_min_altitude: _Many[_Number] = ...,
        saturn_min_altitude: _Many[_Number] = ...,
        uranus_min_altitude: _Many[_Number] = ...,
        neptune_min_altitude: _Many[_Number] = ...,
        max_c3: _Many[_Number] = ...,
        max_arrival_vinf: _Many[_Number] = ...,
        flyby1_date: _Many[_Date] = ...,
        flyby1_date_time_scale: _Many[_Flyby1DateTimeScaleChoice] = ...,
        flyby2_date: _Many[_Date] = ...,
        flyby2_date_time_scale: _Many[_Flyby2DateTimeScaleChoice] = ...,
        flyby3_date: _Many[_Date] = ...,
        flyby3_date_time_scale: _Many[_Flyby3DateTimeScaleChoice] = ...,
        flyby4_date: _Many[_Date] = ...,
        flyby4_date_time_scale: _Many[_Flyby4DateTimeScaleChoice] = ...,
        flyby5_date: _Many[_Date] = ...,
        flyby5_date_time_scale: _Many[_Flyby5DateTimeScaleChoice] = ...,
        deep_space_burns: _Many[_Switch] = ...,
        target_semi_major_axis: _Many[_Number] = ...,
        target_periapsis_radius: _Many[_Number] = ...,
        target_eccentricity: _Many[_Number] = ...,
        target_inclination: _Many[_Number] = ...,
        target_raan: _Many[_Number] = ...,
        target_argument_of_periapsis: _Many[_Number] = ...,
        target_mean_anomaly: _Many[_Number] = ...,
        target_epoch: _Many[_Date] = ...,
        target_epoch_time_scale: _Many[_TargetEpochTimeScaleChoice] = ...,
        target_periapsis_date: _Many[_Date] = ...,
        target_periapsis_date_time_scale: _Many[_TargetPeriapsisDateTimeScaleChoice] = ...,
        origin_semi_major_axis: _Many[_Number] = ...,
        origin_periapsis_radius: _Many[_Number] = ...,
        origin_eccentricity: _Many[_Number] = ...,
        origin_inclination: _Many[_Number] = ...,
        origin_raan: _Many[_Number] = ...,
        origin_argument_of_periapsis: _Many[_Number] = ...,
        origin_mean_anomaly: _Many[_Number] = ...,
        origin_epoch: _Many[_Date] = ...,
        origin_epoch_time_scale: _Many[_OriginEpochTimeScaleChoice] = ...,
        origin_periapsis_date: _Many[_Date] = ...,
        origin_periapsis_date_time_scale: _Many[_OriginPeriapsisDateTimeScaleChoice] = ...,
        initial_radius: _Many[_Number] = ...,
        initial_altitude: _Many[_Number] = ...,
        initial_periapsis_radius: _Many[_Number] = ...,
        initial_periapsis_altitude: _Many[_Number] = ...,
        initial_apoapsis_radius: _Many[_Number] = ...,
        initial_apoapsis_altitude: _Many[_Number] = ...,
        initial_semi_major_axis: _Many[_Number] = ...,
        initial_semi_latus_rectum: _Many[_Number] = ...,
        initial_period: _Many[_Number] = ...,
        initial_eccentricity: _Many[_Number] = ...,
        initial_inclination: _Many[_Number] = ...,
        initial_raan: _Many[_Number] = ...,
        initial_argument_of_periapsis: _Many[_Number] = ...,
        initial_min_radius: _Many[_Number] = ...,
        initial_min_altitude: _Many[_Number] = ...,
        initial_max_radius: _Many[_Number] = ...,
        initial_max_altitude: _Many[_Number] = ...,
        initial_max_flight_time: _Many[_Number] = ...,
        initial_epoch: _Many[_Date] = ...,
        initial_epoch_time_scale: _Many[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _Many[_Number] = ...,
        final_altitude: _Many[_Number] = ...,
        final_periapsis_radius: _Many[_Number] = ...,
        final_periapsis_altitude: _Many[_Number] = ...,
        final_apoapsis_radius: _Many[_Number] = ...,
        final_apoapsis_altitude: _Many[_Number] = ...,
        final_semi_major_axis: _Many[_Number] = ...,
        final_semi_latus_rectum: _Many[_Number] = ...,
        final_period: _Many[_Number] = ...,
        final_eccentricity: _Many[_Number] = ...,
        final_inclination: _Many[_Number] = ...,
        final_raan: _Many[_Number] = ...,
        final_argument_of_periapsis: _Many[_Number] = ...,
        final_min_radius: _Many[_Number] = ...,
        final_min_altitude: _Many[_Number] = ...,
        final_max_radius: _Many[_Number] = ...,
        final_max_altitude: _Many[_Number] = ...,
        final_max_flight_time: _Many[_Number] = ...,
        encounter: _Many[_EncounterChoice] = ...,
        impulses: _Many[_Number] = ...,
        launcher: _Many[str | os.PathLike[str]] = ...,
        thrust: _Many[_Number] = ...,
        passes: _Many[_Number] = ...,
        steering: _Many[_SteeringChoice] = ...,
        isp: _Many[_Number] = ...,
        initial_mass: _Many[_Number] = ...,
        final_mass: _Many[_Number] = ...,
        dv_margin: _Many[_Number] = ...,
        extra_dv: _Many[_Number] = ...,
        entry_altitude: _Many[_Number] = ...,
        cases: _Cases = ...,
        outputs: _Outputs[_TourOutput] = ...,
        minimize: _TourOutput | None = ...,
        maximize: _TourOutput | None = ...,
        over: str | Collection[Hashable] = ...,
        refine: bool = ...,
        subject_to: Mapping[str, Mapping[str, Any]] | None = ...,
        reuse: str | os.PathLike[str] | xr.Dataset | None = ...,
        workers: SupportsIndex | None = ...,
        lazy: bool = ...,
        scheduler: object = ...,
    ) -> xr.Dataset:
        """The cheapest flight found from one body to another by way of flybys, on each date.

        The search chooses the dates of the flybys, and each leg's whole revolutions, branch or
        resonance. A flyby may have a burn at periapsis, and another far from the planet if gravity
        cannot make the whole turn. The search prices each end as one burn at periapsis, and the ends of
        the winner are then solved as `mission` solves them. With a launcher, it seeks the most mass.

        A leg is prograde, makes at most two whole revolutions, and lasts 20 days or more. Between
        inner planets it lasts at most 1,200 days.

        Inputs:
          origin                                      planet of departure (mercury, venus, earth, mars,
                                                      jupiter, saturn, uranus, neptune, pluto, ceres;
                                                      default: earth; with SPK files it may be a NAIF
                                                      number; for a small body, give its elements
                                                      instead)
          target                                      planet of arrival (mercury, venus, earth, mars,
                                                      jupiter, saturn, uranus, neptune, pluto, ceres;
                                                      with SPK files it may be a NAIF number; for a
                                                      small body, give its elements instead)
          departure                         date      departure date
          cruise_time                       s         cruise time (positive and finite)
          arrival                           date      arrival date (instead of cruise_time)
          departure_time_scale                        time scale of the departure date (tdb, utc, tt,
                                                      tai; default: tdb; for dates that are not marked
                                                      with one)
          arrival_time_scale                          time scale of the arrival date (tdb, utc, tt, tai;
                                                      default: tdb; for dates that are not marked with
                                                      one)
          ephemeris                                   ephemeris (erfa, de440; default: erfa; or the path
                                                      of an SPK file, or a list of de440 and paths to
                                                      read together; it cannot be an axis)
          via                                         planets of the flybys (up to 5 in order, as in
                                                      "venus-earth-earth", or "none"; {"bodies":
                                                      ["venus", "earth"], "max_flybys": 3} is an axis of
                                                      every such sequence)
          mercury_min_altitude              km        lowest altitude of a flyby of Mercury (finite and
                                                      not negative; default: 300)
          venus_min_altitude                km        lowest altitude of a flyby of Venus (finite and
                                                      not negative; default: 300)
          earth_min_altitude                km        lowest altitude of a flyby of Earth (finite and
                                                      not negative; default: 300)
          mars_min_altitude                 km        lowest altitude of a flyby of Mars (finite and not
                                                      negative; default: 300)
          jupiter_min_altitude              km        lowest altitude of a flyby of Jupiter (finite and
                                                      not negative; default: 107238)
          saturn_min_altitude               km        lowest altitude of a flyby of Saturn (finite and
                                                      not negative; default: 90402)
          uranus_min_altitude               km        lowest altitude of a flyby of Uranus (finite and
                                                      not negative; default: 38338)
          neptune_min_altitude              km        lowest altitude of a flyby of Neptune (finite and
                                                      not negative; default: 37146)
          max_c3                            km^2/s^2  highest launch energy (positive; default: inf)
          max_arrival_vinf                  km/s      highest arrival excess speed (positive; default:
                                                      inf)
          flyby1_date                       date      date of flyby 1 (free if left out)
          flyby1_date_time_scale                      time scale of the date of flyby 1 (tdb, utc, tt,
                                                      tai; default: tdb; for dates that are not marked
                                                      with one)
          flyby2_date                       date      date of flyby 2 (free if left out)
          flyby2_date_time_scale                      time scale of the date of flyby 2 (tdb, utc, tt,
                                                      tai; default: tdb; for dates that are not marked
                                                      with one)
          flyby3_date                       date      date of flyby 3 (free if left out)
          flyby3_date_time_scale                      time scale of the date of flyby 3 (tdb, utc, tt,
                                                      tai; default: tdb; for dates that are not marked
                                                      with one)
          flyby4_date                       date      date of flyby 4 (free if left out)
          flyby4_date_time_scale                      time scale of the date of flyby 4 (tdb, utc, tt,
                                                      tai; default: tdb; for dates that are not marked
                                                      with one)
          flyby5_date                       date      date of flyby 5 (free if left out)
          flyby5_date_time_scale                      time scale of the date of flyby 5 (tdb, utc, tt,
                                                      tai; default: tdb; for dates that are not marked
                                                      with one)
          deep_space_burns                            whether each leg may have one burn (false, true;
                                                      default: false)
          target_semi_major_axis            km        target's semi-major axis (negative for a
                                                      hyperbola)
          target_periapsis_radius           km        target's periapsis radius (positive and finite;
                                                      instead of target_semi_major_axis)
          target_eccentricity                         target's eccentricity (finite and not negative)
          target_inclination                degree    target's inclination (these three in the J2000
                                                      ecliptic)
          target_raan                       degree    target's ascending node
          target_argument_of_periapsis      degree    target's argument of periapsis
          target_mean_anomaly               degree    target's mean anomaly
          target_epoch                      date      target's epoch (of target_mean_anomaly)
          target_epoch_time_scale                     time scale of the target's epoch (tdb, utc, tt,
                                                      tai; default: tdb; for dates that are not marked
                                                      with one)
          target_periapsis_date             date      target's date of periapsis (instead of
                                                      target_mean_anomaly)
          target_periapsis_date_time_scale            time scale of the target's date of periapsis (tdb,
                                                      utc, tt, tai; default: tdb; for dates that are not
                                                      marked with one)
          origin_semi_major_axis            km        origin's semi-major axis (negative for a
                                                      hyperbola)
          origin_periapsis_radius           km        origin's periapsis radius (positive and finite;
                                                      instead of origin_semi_major_axis)
          origin_eccentricity                         origin's eccentricity (finite and not negative)
          origin_inclination                degree    origin's inclination (these three in the J2000
                                                      ecliptic)
          origin_raan                       degree    origin's ascending node
          origin_argument_of_periapsis      degree    origin's argument of periapsis
          origin_mean_anomaly               degree    origin's mean anomaly
          origin_epoch                      date      origin's epoch (of origin_mean_anomaly)
          origin_epoch_time_scale                     time scale of the origin's epoch (tdb, utc, tt,
                                                      tai; default: tdb; for dates that are not marked
                                                      with one)
          origin_periapsis_date             date      origin's date of periapsis (instead of
                                                      origin_mean_anomaly)
          origin_periapsis_date_time_scale            time scale of the origin's date of periapsis (tdb,
                                                      utc, tt, tai; default: tdb; for dates that are not
                                                      marked with one)
          initial_radius                    km        initial radius (positive and finite; alone, for a
                                                      circle)
          initial_altitude                  km        initial altitude (alone, for a circle)
          initial_periapsis_radius          km        initial periapsis radius (positive and finite; any
                                                      two of this and the next seven)
          initial_periapsis_altitude        km        initial periapsis altitude
          initial_apoapsis_radius           km        initial apoapsis radius (positive and finite)
          initial_apoapsis_altitude         km        initial apoapsis altitude
          initial_semi_major_axis           km        initial semi-major axis (positive and finite)
          initial_semi_latus_rectum         km        initial semi-latus rectum (positive and finite)
          initial_period                    s         initial period (positive and finite)
          initial_eccentricity                        initial eccentricity (at least 0 and below 1)
          initial_inclination               degree    initial inclination (default: free)
          initial_raan                      degree    initial right ascension of the ascending node
                                                      (default: free)
          initial_argument_of_periapsis     degree    initial argument of periapsis (default: free)
          initial_min_radius                km        lowest radius (positive and finite; default: the
                                                      parking periapsis)
          initial_min_altitude              km        lowest altitude (instead of initial_min_radius)
          initial_max_radius                km        highest radius (positive, or "stable"; default:
                                                      stable, which is 150,000 km at Earth and 15,000 km
                                                      at the Moon)
          initial_max_altitude              km        highest altitude (instead of initial_max_radius)
          initial_max_flight_time           s         longest flight time (0 or more; default: inf; from
                                                      the first burn to the last)
          initial_epoch                     date      date at which the initial angles hold (the angles
                                                      drift from this date to the first burn; if it is
                                                      left out, nothing drifts)
          initial_epoch_time_scale                    time scale of the date at which the initial angles
                                                      hold (tdb, utc, tt, tai; default: tdb; for dates
                                                      that are not marked with one)
          final_radius                      km        final radius (positive and finite; alone, for a
                                                      circle)
          final_altitude                    km        final altitude (alone, for a circle)
          final_periapsis_radius            km        final periapsis radius (positive and finite; any
                                                      two of this and the next seven)
          final_periapsis_altitude          km        final periapsis altitude
          final_apoapsis_radius             km        final apoapsis radius (positive and finite)
          final_apoapsis_altitude           km        final apoapsis altitude
          final_semi_major_axis             km        final semi-major axis (positive and finite)
          final_semi_latus_rectum           km        final semi-latus rectum (positive and finite)
          final_period                      s         final period (positive and finite)
          final_eccentricity                          final eccentricity (at least 0 and below 1)
          final_inclination                 degree    final inclination (default: free)
          final_raan                        degree    final right ascension of the ascending node
                                                      (default: free)
          final_argument_of_periapsis       degree    final argument of periapsis (default: free)
          final_min_radius                  km        lowest radius (positive and finite; default: the
                                                      parking periapsis)
          final_min_altitude                km        lowest altitude (instead of final_min_radius)
          final_max_radius                  km        highest radius (positive, or "stable"; default:
                                                      stable, which is 150,000 km at Earth and 15,000 km
                                                      at the Moon)
          final_max_altitude                km        highest altitude (instead of final_max_radius)
          final_max_flight_time             s         longest flight time (0 or more; default: inf; from
                                                      the first burn to the last)
          encounter                                   what is done at the target (capture, flyby,
                                                      rendezvous; the default is capture if a final
                                                      orbit is given, and otherwise flyby, which costs
                                                      nothing; rendezvous costs the whole excess speed)
          impulses                                    most impulses allowed (a whole number from 1 to 4;
                                                      default: 3; at each end)
          launcher                                    launcher that pays for the departure
                                                      (falcon-9-recoverable, falcon-heavy-recoverable,
                                                      falcon-heavy-expendable, vulcan-vc6, atlas-v-401,
                                                      atlas-v-551; or the path of a table with the
                                                      columns c3 and launch_mass)
          thrust                            N         thrust (positive and finite)
          passes                                      passes through periapsis (a whole number from 1 to
                                                      1000; default: 1)
          steering                                    direction of the thrust (tangential, fixed;
                                                      default: tangential; along the velocity, or held
                                                      along the velocity at periapsis)
          isp                               s         specific impulse (positive and finite)
          initial_mass                      kg        mass before the first burn (positive and finite)
          final_mass                        kg        mass after the last burn (positive and finite)
          dv_margin                                   share of the Δv added for propellant (a fraction
                                                      from 0 to 1, such as 0.05 or "5 %"; default: 0)
          extra_dv                          km/s      Δv added after the margin (finite and not
                                                      negative; default: 0)
          entry_altitude                    km        altitude of entry_speed (finite and not negative;
                                                      default: 125)

        Outputs (* by default):
          dv*                            km/s      total Δv
          departure_dv*                  km/s      Δv at departure
          flyby_dv*                      km/s      Δv at the flybys
          arrival_dv*                    km/s      Δv at arrival
          deep_space_dv                  km/s      Δv of the deep-space burns
          flyby1_date                    date      date of flyby 1
          flyby1_altitude                km        altitude of flyby 1
          flyby1_dv                      km/s      Δv of flyby 1
          flyby2_date                    date      date of flyby 2
          flyby2_altitude                km        altitude of flyby 2
          flyby2_dv                      km/s      Δv of flyby 2
          flyby3_date                    date      date of flyby 3
          flyby3_altitude                km        altitude of flyby 3
          flyby3_dv                      km/s      Δv of flyby 3
          flyby4_date                    date      date of flyby 4
          flyby4_altitude                km        altitude of flyby 4
          flyby4_dv                      km/s      Δv of flyby 4
          flyby5_date                    date      date of flyby 5
          flyby5_altitude                km        altitude of flyby 5
          flyby5_dv                      km/s      Δv of flyby 5
          departure_impulses                       impulses at departure
          arrival_impulses                         impulses at arrival
          departure_flight_time          s         flight time at departure (from the first burn to the
                                                   last)
          arrival_flight_time            s         flight time at arrival (from the first burn to the
                                                   last)
          saving                         km/s      Δv saved against one impulse (at each end)
          c3                             km^2/s^2  launch energy C3
          right_ascension                degree    right ascension of the asymptote
          declination                    degree    declination of the asymptote
          arrival_vinf                   km/s      excess speed on arrival
          arrival_right_ascension        degree    right ascension of the incoming velocity
          arrival_declination            degree    declination of the incoming velocity
          approach_declination           degree    declination of the approach (measured from the
                                                   target's equator, or from ICRF's for a small body)
          initial_inclination            degree    initial inclination (if free)
          initial_raan                   degree    initial right ascension of the ascending node (if
                                                   free)
          initial_argument_of_periapsis  degree    initial argument of periapsis (if free)
          final_inclination              degree    final inclination (if free)
          final_raan                     degree    final right ascension of the ascending node (if free)
          final_argument_of_periapsis    degree    final argument of periapsis (if free)
          launch_mass*                   kg        launch mass (with a launcher)
          gravity_loss*                  km/s      gravity loss (with thrust)
          initial_mass*                  kg        initial mass (with isp)
          final_mass*                    kg        final mass (with isp)
          propellant_mass*               kg        propellant mass (with isp)
          launch_margin*                 kg        launch mass to spare (with a launcher and a mass;
                                                   negative if the spacecraft is too heavy)
          entry_speed                    km/s      entry speed (inertial, at entry_altitude)
          earth_range                    km        distance from Earth (of the target on arrival)
          sun_range                      km        distance from the Sun (of the target on arrival)
          solar_elongation               degree    solar elongation (the angle at Earth between the Sun
                                                   and the target on arrival)
          approach_sun_angle             degree    Sun angle of the approach (between the arrival excess
                                                   velocity and the direction from the target to the
                                                   Sun)
          solar_longitude                degree    solar longitude Ls (the target's season)

        A number is a constant, a list is an axis, and a DataArray is broadcast by name.
        Options: cases, outputs, minimize, maximize, over, refine, subject_to, reuse, workers, lazy, scheduler.
        tour.plan(...) gives the burns of one case.
        """

    def plan(
        self,
        *,
        origin: _One[_OriginChoice | int] = ...,
        target: _One[_TargetChoice | int] = ...,
        departure: _One[_Date] = ...,
        cruise_time: _One[_Number] = ...,
        arrival: _One[_Date] = ...,
        departure_time_scale: _One[_DepartureTimeScaleChoice] = ...,
        arrival_time_scale: _One[_ArrivalTimeScaleChoice] = ...,
        ephemeris: _One[str | os.PathLike[str]] = ...,
        via: _One[str | Mapping[str, Any]] = ...,
        mercury_min_altitude: _One[_Number] = ...,
        venus_min_altitude: _One[_Number] = ...,
        earth_min_altitude: _One[_Number] = ...,
        mars_min_altitude: _One[_Number] = ...,
        jupiter_min_altitude: _One[_Number] = ...,
        saturn_min_altitude: _One[_Number] = ...,
        uranus_min_altitude: _One[_Number] = ...,
        neptune_min_altitude: _One[_Number] = ...,
        max_c3: _One[_Number] = ...,
        max_arrival_vinf: _One[_Number] = ...,
        flyby1_date: _One[_Date] = ...,
        flyby1_date_time_scale: _One[_Flyby1DateTimeScaleChoice] = ...,
        flyby2_date: _One[_Date] = ...,
        flyby2_date_time_scale: _One[_Flyby2DateTimeScaleChoice] = ...,
        flyby3_date: _One[_Date] = ...,
        flyby3_date_time_scale: _One[_Flyby3DateTimeScaleChoice] = ...,
        flyby4_date: _One[_Date] = ...,
        flyby4_date_time_scale: _One[_Flyby4DateTimeScaleChoice] = ...,
        flyby5_date: _One[_Date] = ...,
        flyby5_date_time_scale: _One[_Flyby5DateTimeScaleChoice] = ...,
        deep_space_burns: _One[_Switch] = ...,
        target_semi_major_axis: _One[_Number] = ...,
        target_periapsis_radius: _One[_Number] = ...,
        target_eccentricity: _One[_Number] = ...,
        target_inclination: _One[_Number] = ...,
        target_raan: _One[_Number] = ...,
        target_argument_of_periapsis: _One[_Number] = ...,
        target_mean_anomaly: _One[_Number] = ...,
        target_epoch: _One[_Date] = ...,
        target_epoch_time_scale: _One[_TargetEpochTimeScaleChoice] = ...,
        target_periapsis_date: _One[_Date] = ...,
        target_periapsis_date_time_scale: _One[_TargetPeriapsisDateTimeScaleChoice] = ...,
        origin_semi_major_axis: _One[_Number] = ...,
        origin_periapsis_radius: _One[_Number] = ...,
        origin_eccentricity: _One[_Number] = ...,
        origin_inclination: _One[_Number] = ...,
        origin_raan: _One[_Number] = ...,
        origin_argument_of_periapsis: _One[_Number] = ...,
        origin_mean_anomaly: _One[_Number] = ...,
        origin_epoch: _One[_Date] = ...,
        origin_epoch_time_scale: _One[_OriginEpochTimeScaleChoice] = ...,
        origin_periapsis_date: _One[_Date] = ...,
        origin_periapsis_date_time_scale: _One[_OriginPeriapsisDateTimeScaleChoice] = ...,
        initial_radius: _One[_Number] = ...,
        initial_altitude: _One[_Number] = ...,
        initial_periapsis_radius: _One[_Number] = ...,
        initial_periapsis_altitude: _One[_Number] = ...,
        initial_apoapsis_radius: _One[_Number] = ...,
        initial_apoapsis_altitude: _One[_Number] = ...,
        initial_semi_major_axis: _One[_Number] = ...,
        initial_semi_latus_rectum: _One[_Number] = ...,
        initial_period: _One[_Number] = ...,
        initial_eccentricity: _One[_Number] = ...,
        initial_inclination: _One[_Number] = ...,
        initial_raan: _One[_Number] = ...,
        initial_argument_of_periapsis: _One[_Number] = ...,
        initial_min_radius: _One[_Number] = ...,
        initial_min_altitude: _One[_Number] = ...,
        initial_max_radius: _One[_Number] = ...,
        initial_max_altitude: _One[_Number] = ...,
        initial_max_flight_time: _One[_Number] = ...,
        initial_epoch: _One[_Date] = ...,
        initial_epoch_time_scale: _One[_InitialEpochTimeScaleChoice] = ...,
        final_radius: _One[_Number] = ...,
        final_altitude: _One[_Number] = ...,
        final_periapsis_radius: _One[_Number] = ...,
        final_periapsis_altitude: _One[_Number] = ...,
        final_apoapsis_radius: _One[_Number] = ...,
        final_apoapsis_altitude: _One[_Number] = ...,
        final_semi_major_axis: _One[_Number] = ...,
        final_semi_latus_rectum: _One[_Number] = ...,
        final_period: _One[_Number] = ...,
        final_eccentricity: _One[_Number] = ...,
        final_inclination: _One[_Number] = ...,
        final_raan: _One[_Number] = ...,
        final_argument_of_periapsis: _One[_Number] = ...,
        final_min_radius: _One[_Number] = ...,
        final_min_altitude: _One[_Number] = ...,
        final_max_radius: _One[_Number] = ...,
        final_max_altitude: _One[_Number] = ...,
        final_max_flight_time: _One[_Number] = ...,
        encounter: _One[_EncounterChoice] = ...,
        impulses: _One[_Number] = ...,
        launcher: _One[str | os.PathLike[str]] = ...,
        thrust: _One[_Number] = ...,
        passes: _One[_Number] = ...,
        steering: _One[_SteeringChoice] = ...,
        isp: _One[_Number] = ...,
        initial_mass: _One[_Number] = ...,
        final_mass: _One[_Number] = ...,
        dv_margin: _One[_Number] = ...,
        extra_dv: _One[_Number] = ...,
        entry_altitude: _One[_Number] = ...,
    ) -> xr.Dataset:
        """One case's burns, over `burn` and `axis`."""

tour: _Tour
