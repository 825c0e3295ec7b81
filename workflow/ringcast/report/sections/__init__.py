"""Parts of a study's page, one a file. The config chooses them by file name."""
