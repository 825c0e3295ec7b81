"""Finding files in the archives and the live services, and downloading them whole."""
