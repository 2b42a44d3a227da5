"""Judging a picture against one from another platform."""

from pathlib import Path

from PIL import Image, ImageChops, ImageStat

# Both in levels of 255. Devices round and place samples a little differently.
LEAST_DEVIATION = 4.0
MOST_DIFFERENCE = 2.0


def compare(path: Path, reference: Path) -> tuple[bool, str]:
    """Whether the picture shows something and is like the reference, and why."""
    picture, expected = (Image.open(file).convert("RGB") for file in [path, reference])
    if picture.size != expected.size:
        return False, f"the picture's size is {picture.size}, not {expected.size}"
    if max(ImageStat.Stat(picture).stddev) < LEAST_DEVIATION:
        return False, "the picture is blank"
    difference = max(ImageStat.Stat(ImageChops.difference(picture, expected)).mean)
    return difference <= MOST_DIFFERENCE, f"the pictures differ by {difference:.2f} of 255 on average"
