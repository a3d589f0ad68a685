"""Build the shipped images again, after a change to the C: `python -m bayeslope_kit.firmware`."""

from bayeslope_kit.firmware._images import SHIPPED, compiled, image_path

if __name__ == "__main__":
    for build, part in SHIPPED:
        compiled(build, part).save(image_path(build, part))
