"""Drawing a Dataset as a Matplotlib figure. Only `spec`, which checks a plot, avoids Matplotlib."""
