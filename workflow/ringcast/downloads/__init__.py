"""Which files exist, and getting them here whole."""
