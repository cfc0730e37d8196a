"""The columns beside the chart: the controls, and the description of one cell."""
