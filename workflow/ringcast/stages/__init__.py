"""What each rule runs: read files, call the library, write files.

Each file has one function `run`, which does what the file's first line says.
"""
