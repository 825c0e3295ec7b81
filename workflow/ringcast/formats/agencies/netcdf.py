"""netCDF, as in NOAA's archive of DSCOVR."""

import warnings
from typing import Any

from ringcast.formats.limits import check_size
from ringcast.formats.packing import refused_if_damaged
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.objects import from_dataset


def read_netcdf(source: str, content: bytes) -> list[Sheet]:
    return [from_dataset(source, "netCDF", open_netcdf(source, content))]


def open_netcdf(source: str, content: bytes) -> Any:
    """Load a Dataset without applying valid ranges: DSCOVR's would drop densities under 1 cm⁻³."""
    import netCDF4
    import xarray as xr

    with (
        refused_if_damaged(f"{source} is not a whole netCDF file"),
        warnings.catch_warnings(action="ignore"),
        netCDF4.Dataset("in memory", memory=content) as file,
    ):
        check_size(source, sum(8 * each.size for each in file.variables.values()), len(content))
        return xr.open_dataset(xr.backends.NetCDF4DataStore(file), decode_timedelta=False).load()
