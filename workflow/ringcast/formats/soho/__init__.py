"""SoHO frames: what each is, whether it is usable, and its corrected image."""
