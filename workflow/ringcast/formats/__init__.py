"""A file's bytes to named columns in standard units."""
