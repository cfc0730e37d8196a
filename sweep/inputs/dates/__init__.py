"""Reading dates from text, numbers and date objects."""
