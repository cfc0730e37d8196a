"""The Sun's gravitational parameter in km³/s², from DE440."""

SUN_MU = 1.3271244004127942e11
