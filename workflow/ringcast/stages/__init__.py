"""What each rule runs: read files, call the library, write files."""
