"""libsndfile as the reference for reading audio files.

`decode FOLDER FILE...` writes FOLDER/N.f64 for the Nth file: the rate, the channel count and then
each channel, as little-endian doubles. `encode FOLDER` fills FOLDER with noise in every container
and coding that Periphon reads. `crash FOLDER` writes a file in each uncompressed container, and
beside it, as NAME.unfinished, what a crash just before closing it would have left.
"""

import shutil
import sys
from pathlib import Path

import numpy as np
import soundfile  # type: ignore[import-untyped]

CONTAINERS = ["WAV", "WAVEX", "RF64", "W64", "AIFF", "CAF", "FLAC", "OGG"]
CODINGS = [
    "PCM_S8",
    "PCM_U8",
    "PCM_16",
    "PCM_24",
    "PCM_32",
    "FLOAT",
    "DOUBLE",
    "ULAW",
    "ALAW",
]
CHANNEL_COUNTS = {"FLAC": [*range(1, 9)], "OGG": [*range(1, 10), 16, 64]}
# libsndfile leaves surround sound in Vorbis's order, and Periphon gives that of WAV.
VORBIS_ORDERS = ["L C R BL BR", "L C R BL BR LFE", "L C R SL SR BC LFE", "L C R SL SR BL BR LFE"]
WAV_ORDER = ["L", "R", "C", "LFE", "BL", "BR", "BC", "SL", "SR"]


def decode(folder: Path, files: list[str]) -> None:
    for index, file in enumerate(files):
        samples, rate = soundfile.read(file, always_2d=True)
        if soundfile.info(file).subtype == "VORBIS" and 5 <= samples.shape[1] <= 8:
            names = VORBIS_ORDERS[samples.shape[1] - 5].split()
            samples = samples[:, [names.index(name) for name in WAV_ORDER if name in names]]
        numbers = np.concatenate([[rate, samples.shape[1]], samples.T.ravel()])
        numbers.astype("<f8").tofile(folder / f"{index}.f64")


def encode(folder: Path) -> None:
    random = np.random.default_rng(1)
    for container in CONTAINERS:
        counts = CHANNEL_COUNTS.get(container, [1, 3, 64])
        for coding in [*CODINGS, "VORBIS"]:
            for endian in ("FILE", "LITTLE", "BIG"):
                if not soundfile.check_format(container, coding, endian):
                    continue
                for channels in counts:
                    frames = 1001 if channels == 64 else 9001
                    noise = random.uniform(-1, 1, (frames, channels))
                    path = folder / f"{container}-{coding}-{endian}-{channels}"
                    soundfile.write(path, noise, 48000, coding, endian, container)


def crash(folder: Path) -> None:
    noise = np.random.default_rng(2).uniform(-1, 1, (1000, 16))
    for container in set(CONTAINERS) - set(CHANNEL_COUNTS):
        for coding in ("PCM_24", "FLOAT"):
            path = folder / f"{container}-{coding}"
            with soundfile.SoundFile(path, "w", 48000, 16, coding, format=container) as file:
                file.write(noise)
                file.flush()
                shutil.copy(path, path.with_suffix(".unfinished"))


if __name__ == "__main__":
    if sys.argv[1] == "decode":
        decode(Path(sys.argv[2]), sys.argv[3:])
    elif sys.argv[1] == "crash":
        crash(Path(sys.argv[2]))
    else:
        encode(Path(sys.argv[2]))
