"""Builds SCA Desktop as an application that needs no Python, and leaves its archive in dist."""

import argparse
import subprocess
import sys


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run bundle", description=__doc__)
    parser.add_argument("--test", action="store_true", help="test the archive that was built instead")
    options = parser.parse_args()
    if options.test:
        from bundle.testing import try_bundle

        return try_bundle()

    from bundle.building import build

    try:
        build()
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"The bundle was not built: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
