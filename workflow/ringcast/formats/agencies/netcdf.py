"""netCDF, as in NOAA's archive of DSCOVR."""

import warnings

from ringcast.errors import RingcastError
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.objects import from_dataset

MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def read_netcdf(source: str, content: bytes) -> list[Sheet]:
    """The valid ranges are not applied: DSCOVR's would remove every density under 1 cm⁻³."""
    import netCDF4
    import xarray as xr

    try:
        with netCDF4.Dataset("in memory", memory=content) as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            store = xr.backends.NetCDF4DataStore(file)
            dataset = xr.open_dataset(store, decode_timedelta=False).load()
    except Exception as error:  # the library raises whatever the damaged bytes lead it to
        raise RingcastError(f"{source} is not a whole netCDF file ({error}).") from error
    return [from_dataset(source, "netCDF", dataset)]
