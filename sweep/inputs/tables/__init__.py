"""Reading `cases=` in three passes: find the table, match its columns to inputs, and read them."""
