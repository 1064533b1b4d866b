"""Writes SOFA files with netCDF, in the kinds that people have. Usage: sofa_files.py HRIRS FOLDER.

The heads hold the responses of HRIRS. In the rooms, sample 10·m + 3·e + r of measurement m,
emitter e and receiver r is 1.
"""

import sys
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np


def write(
    path: Path, convention: str, kind: str, variables: dict[str, Any], checked: bool = False
) -> None:
    """A variable is its values, or those and its attributes."""
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({"Conventions": "SOFA", "SOFAConventions": convention, "DataType": kind})
        for name, entry in variables.items():
            values, attributes = entry if isinstance(entry, tuple) else (entry, {})
            values = np.atleast_1d(np.asarray(values, dtype=float))
            axes = [name if name == "N" else f"{name}{axis}" for axis in range(values.ndim)]
            for axis, size in zip(axes, values.shape, strict=True):
                file.createDimension(axis, size)
            variable = file.createVariable(name, "f8", axes, zlib=checked, fletcher32=checked)
            variable.setncatts(attributes)
            variable[:] = values


def write_heads(source: str, folder: Path) -> None:
    with netCDF4.Dataset(source) as file:
        responses, places = np.array(file["Data.IR"]), np.array(file["SourcePosition"])
        rate = float(file["Data.SamplingRate"][0])
    position = {"SourcePosition": (places, {"Type": "spherical", "Units": "degree, degree, metre"})}
    head = {"Data.IR": responses, "Data.SamplingRate": rate, **position}
    simple = "SimpleFreeFieldHRIR"
    write(folder / "checksummed.sofa", simple, "FIR", head, checked=True)
    write(folder / "general.sofa", "GeneralFIR", "FIR", head)
    unused = dict.fromkeys(["ListenerPosition", "ListenerView", "ListenerUp"], [[np.nan] * 3])
    write(folder / "nan.sofa", simple, "FIR", head | unused | {"Data.Delay": [[np.nan] * 2]})
    units = {"Type": "spherical", "Units": "radian, radian, metre"}
    radians = {"SourcePosition": (places * [np.pi / 180, np.pi / 180, 1], units)}
    write(folder / "radians.sofa", simple, "FIR", head | radians)
    emitter = {"Data.IR": responses[..., None]}
    write(folder / "free_field.sofa", "FreeFieldHRIR", "FIR-E", head | emitter)
    spectra, hz = np.fft.rfft(responses), np.fft.rfftfreq(responses.shape[2], 1 / rate)
    transfer = {"Data.Real": spectra.real, "Data.Imag": spectra.imag, "N": hz, **position}
    write(folder / "spectra.sofa", "SimpleFreeFieldHRTF", "TF", transfer)


def write_rooms(folder: Path) -> None:
    responses = np.zeros((2, 2, 3, 40))
    for m, r, e in np.ndindex(2, 2, 3):
        responses[m, r, e, 10 * m + 3 * e + r] = 1
    views = ([[0, 0, 1], [30, 0, 1]], {"Type": "spherical"})
    room = {"Data.SamplingRate": 48000, "ListenerView": views, "SourcePosition": [[2, 0, 0]]}
    write(folder / "brir.sofa", "MultiSpeakerBRIR", "FIRE", room | {"Data.IR": responses})
    last = {"Data.IR": responses.swapaxes(2, 3)}
    write(folder / "mimo.sofa", "SingleRoomMIMOSRIR", "FIR-E", room | last)
    # The same as six measurements, whose times are all in Data.Delay.
    pairs = list(np.ndindex(2, 3))
    single = {
        "Data.IR": np.ones((6, 2, 1)),
        "Data.Delay": [[10 * m + 3 * e + r for r in range(2)] for m, e in pairs],
        "Data.SamplingRate": [48000] * 6,
        "ListenerPosition": [[m, 0, 1.2] for m, _ in pairs],
        "SourcePosition": [[5, e, 1.2] for _, e in pairs],
    }
    for convention in ["SingleRoomSRIR", "SingleRoomDRIR", "GeneralFIR"]:
        write(folder / f"{convention}.sofa", convention, "FIR", single)


if __name__ == "__main__":
    write_heads(sys.argv[1], Path(sys.argv[2]))
    write_rooms(Path(sys.argv[2]))
