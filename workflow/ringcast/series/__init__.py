"""Regular grids, gaps and derived physics."""
