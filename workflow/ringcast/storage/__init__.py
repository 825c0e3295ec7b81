"""Atomic writes, and the format versions of stored files."""
