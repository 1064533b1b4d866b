"""Plays a WAV file through a VST3 class in pedalboard, and prints the latency that it reports."""

import argparse

import numpy as np
import pedalboard
import soundfile


def main() -> None:
    """Renders as the command line says."""
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("bundle", "class_name", "input", "output"):
        parser.add_argument(name)
    parser.add_argument("--preset", help="a .vstpreset to load first")
    parser.add_argument("--channels", type=int, required=True, help="the width of the class")
    parser.add_argument("--block", type=int, required=True, help="frames in each block")
    options = parser.parse_args()

    samples, rate = soundfile.read(options.input, dtype="float32", always_2d=True)
    track = np.zeros((options.channels, len(samples)), dtype=np.float32)
    track[: samples.shape[1]] = samples.T

    plugin = pedalboard.VST3Plugin(options.bundle, plugin_name=options.class_name)
    if options.preset:
        plugin.load_preset(options.preset)
    rendered = plugin.process(track, rate, buffer_size=options.block)
    soundfile.write(options.output, rendered.T, rate, subtype="FLOAT")
    print(plugin.reported_latency_samples)


if __name__ == "__main__":
    main()
