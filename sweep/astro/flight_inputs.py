"""Resolving the inputs that every flight between two bodies has."""

from ..inputs.resolve import PendingInputs
from .ephemeris.select import resolve_ephemeris
from .missions.endpoints import imply_free_angles
from .vehicles.launchers import resolve_launchers


def resolve_flight_inputs(pending: PendingInputs) -> None:
    """Find the ephemeris files and launchers' curves, and free every angle that is left out."""
    resolve_ephemeris(pending)
    resolve_launchers(pending)
    imply_free_angles(pending)
