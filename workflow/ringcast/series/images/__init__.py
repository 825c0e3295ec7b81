"""SoHO's images: from FITS files to calibrated frames, and those to cubes by time."""
