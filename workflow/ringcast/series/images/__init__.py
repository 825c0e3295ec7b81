"""Processing SoHO's images: from FITS files to calibrated frames, and from those to data cubes."""
