"""Readers that turn a file's bytes into named columns in standard units."""
