"""Spellings of options that argparse would refuse."""

import re

_FIRST_OPTIONS = {
    "run": "--set --cycles --json --state",
    "sweep": "--set --vary --out --cycles --screens --plot --scheduler",
    "export": "--set --start --cycles --every --seconds --fps --strip --vary --table --size --view --crop "
    "--hide --theme --scale",
}
"""Scripts may shorten these as far as they could before later options began with the same letters."""
_NEGATIVE = re.compile(r"-\.?[0-9]")


def spelt_out(command: str, words: list[str]) -> list[str]:
    """A command's words, with short options made whole, and values such as -5e-3 tied to their options."""
    options, result = _FIRST_OPTIONS.get(command, "").split(), [""]
    for index, word in enumerate(words):
        if word == "--":
            return [*result[1:], *words[index:]]
        name, equals, value = word.partition("=")
        meant = [option for option in options if len(name) > 2 and option.startswith(name)]
        if _NEGATIVE.match(word) and re.fullmatch(r"--[a-z-]+", result[-1]):
            result[-1] += f"={word}"
        else:
            result.append(meant[0] + equals + value if len(meant) == 1 else word)
    return result[1:]
