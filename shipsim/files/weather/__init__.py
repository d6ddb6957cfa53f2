"""Gridded weather: NetCDF and GRIB, also zipped. xarray is imported only when one is opened.

`finding` tells such files from tables, `opening` unpacks and opens them, `variables` knows the
providers' names and units, and `layout` finds each variable's axes.
"""

from shipsim.files.weather.finding import find_weather_files

__all__ = ["find_weather_files"]
