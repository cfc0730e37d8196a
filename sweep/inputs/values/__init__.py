"""Reading the value of one input: a number, a range, a list or a choice."""
