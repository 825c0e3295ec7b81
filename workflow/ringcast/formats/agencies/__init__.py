"""The agencies' formats, each recognised by its content and read as sheets."""
