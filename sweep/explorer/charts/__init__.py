"""The chart in the middle of the page: a map, a curve or a front."""
