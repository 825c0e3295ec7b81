"""Sections of a study's page, one per file. The config chooses them by file name."""
