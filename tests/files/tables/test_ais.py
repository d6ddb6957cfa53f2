"""An AIS file in the usual layouts is a log."""

import gzip
import io
import zipfile
from datetime import datetime

import pytest

import shipsim

# Minute, ship, latitude, longitude, speed, course and heading: unsorted, repeated and with codes.
REPORTS = [
    (2, 111, 55.02, 10, 12.0, 10, 511),
    (0, 111, 55.00, 10, 10.0, 0, 1),
    (0, 222, 40.00, 20, 3.0, 90, 90),
    (0, 111, 55.00, 10, 10.0, 0, 1),
    (1, 111, 91, 181, 102.3, 360, 511),
    (3, 111, 55.03, 10, 13.0, 0, 2),
]
LAYOUTS = {
    "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,Draft": (
        '219000{1},2026-03-05T00:0{0}:00,{2},{3},{4},{5},{6},"SHIP, {1}",8.{0}'
    ),
    "mmsi,base_date_time,longitude,latitude,sog,cog,heading,vessel_name,draft": (
        "219000{1},2026-03-05 00:0{0}:00,{3},{2},{4},{5},{6},SHIP {1},8.{0}"
    ),
    "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,ROT,SOG,COG,Heading,Name,ETA,Draught": (
        "05/03/2026 00:0{0}:00,Class A,219000{1},{2},{3},0,{4},{5},{6},SHIP {1},,8.{0}"
    ),
}


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("day.csv", content)
    return buffer.getvalue()


def zstd(content):
    return pytest.importorskip("zstandard").compress(content)


def utf16(content):
    return content.decode().encode("utf-16")


def load(folder, header, keys, pack=bytes):
    lines = [header, *(LAYOUTS[header].format(*report) for report in REPORTS)]
    (folder / "ais").write_bytes(pack("\r\n".join(lines).encode()))
    (folder / "s.toml").write_text(f'format = 1\nship = "tanker"\n[log]\nfile = "ais"\n{keys}')
    return shipsim.load(folder / "s.toml").log


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped, zstd, utf16])
@pytest.mark.parametrize("header", LAYOUTS)
def test_one_ship_is_taken(tmp_path, header, pack):
    log = load(tmp_path, header, "mmsi = 219000111", pack)
    assert log.start_time == datetime(2026, 3, 5)
    assert log.samples == {
        "time_s": (0, 60, 120, 180),
        "ground_speed_knots": (10, None, 12, 13),
        "heading_deg": (1, None, 10, 2),
        "draught_m": (8, 8.1, 8.2, 8.3),
        "latitude_deg": (55, None, 55.02, 55.03),
        "longitude_deg": (10, None, 10, 10),
    }


@pytest.mark.parametrize(("keys", "said"), [("", "names 2 ships"), ("mmsi = 5", "no report")])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_ships_are_listed(tmp_path, keys, said, pack):
    with pytest.raises(shipsim.InputError, match=f"{said}.*log.mmsi.*219000111 SHIP, 111"):
        load(tmp_path, next(iter(LAYOUTS)), keys, pack)
