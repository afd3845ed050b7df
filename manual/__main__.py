"""Builds the manual as a site, in build/site."""

import argparse
import sys


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run docs", description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--sample", action="store_true", help="make only a few of the live pages")
    choice.add_argument(
        "--pictures", nargs="*", metavar="NAME", help="make docs/pictures anew instead: all, or those named"
    )
    options = parser.parse_args()
    if options.pictures is None:
        from manual.site import build_site

        return build_site(options.sample)

    from manual.pictures import PICTURES, make_pictures

    if unknown := [name for name in options.pictures if name not in PICTURES]:
        parser.error(f"no picture is called {unknown[0]}; there are {', '.join(PICTURES)}")
    make_pictures(options.pictures or list(PICTURES))
    return 0


if __name__ == "__main__":
    sys.exit(main())
