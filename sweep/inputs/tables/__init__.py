"""`cases=`, in three passes: find the table, name its columns, read each by its input's kind."""
