"""What a sheet means: which column is the time, a quantity or a status, in what unit and frame."""
