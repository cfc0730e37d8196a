"""Flight in the gravity of the Sun, the planets, the Moon and Earth's J2, in km, s and ICRF axes.

A time is in seconds since an epoch, so that it keeps its precision in any year.
"""
