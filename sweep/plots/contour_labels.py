"""Placing the numbers on contours so that none covers another."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import style

FONT_SIZE = 8
DIGIT, LINE = 0.64 * FONT_SIZE, 1.4 * FONT_SIZE  # in points
SHRINKAGE = 0.7  # the layout comes later, and may leave the axes as little as this of their size


def label_contours(axes: Axes, lines: Any, color: str, is_date: bool) -> None:
    """Put at most one label on each contour line,
    as far as possible from the frame and other labels.
    """
    to_frame = axes.transData + axes.transAxes.inverted()
    for level, segments in zip(lines.levels, lines.allsegs, strict=True):
        words = style.number_text(level, is_date)
        for segment in sorted(segments, key=len, reverse=True)[:3]:
            points = to_frame.transform(segment)
            if len(points) < 2 or np.ptp(points, axis=0).max() < 0.06:
                continue
            room = room_at(axes, points, words)
            best = int(np.argmax(room - 0.02 * np.abs(np.linspace(-1, 1, len(points)))))
            if room[best] > 0.05:
                text = axes.text(segment[best, 0], segment[best, 1], words, color=color)
                text.set(ha="center", va="center", fontsize=FONT_SIZE, path_effects=style.HALO)


def room_at(axes: Axes, points: np.ndarray, words: str) -> np.ndarray:
    """Return the free space around each point as a fraction of the frame,
    or 0 if a label would not fit.
    """
    to_frame, half = axes.transData + axes.transAxes.inverted(), half_size(axes, words)
    margins = np.minimum(points, 1 - points)
    room = np.minimum(2 * margins.min(axis=1), 0.25) * (margins > half).all(axis=1)
    for other in axes.texts:
        apart = np.abs(points - to_frame.transform(other.get_position()))
        is_clear = (apart > half + half_size(axes, other.get_text())).any(axis=1)
        room = np.minimum(room, np.hypot(*(apart * (1, 1.3)).T)) * is_clear
    return room


def half_size(axes: Axes, words: str) -> np.ndarray:
    """Return half the width and height of a label, as fractions of the frame."""
    frame = SHRINKAGE * np.array(axes.bbox.size) * 72 / axes.figure.dpi
    return np.array([DIGIT * (len(words) + 1), LINE]) / frame / 2
