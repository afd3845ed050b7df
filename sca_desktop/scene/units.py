"""Laboratory units for reading and typing. A scene's own numbers are always in lattice units.

A particle's mass m and the cell size a fix the length of a cycle, τ = 2ma²θ/ħ, and with it the rest.
"""

from dataclasses import dataclass
from typing import Annotated

from sca_desktop.scene.fields import Choice, Number, about
from sca_desktop.scene.geometry import Changes
from sca_desktop.scene.model import Model

# CODATA 2022, written out because importing scipy.constants would delay every start.
HBAR = 0.6582119569509  # eV fs
ELECTRON_MASS = 5.685630111  # eV fs²/nm²
FLUX_QUANTUM = 4135.667697  # h/e, in T nm²
MASSES = {"electron": 1.0, "proton": 1836.152673426, "neutron": 1838.68366200}

_MULTIPLES = {
    "nm": {"pm": 1e-3, "Å": 0.1, "µm": 1e3, "μm": 1e3, "um": 1e3, "mm": 1e6},
    "fs": {"as": 1e-3, "ps": 1e3, "ns": 1e6, "µs": 1e9, "μs": 1e9, "us": 1e9, "ms": 1e12},
    "eV": {"neV": 1e-9, "µeV": 1e-6, "μeV": 1e-6, "ueV": 1e-6, "meV": 1e-3, "keV": 1e3},
    "T": {"mT": 1e-3},
}
_Size = Annotated[float, Number(positive=True, formulas=False)]


class Units(Model):
    """The scene's `units`: the particle and the cell size that give its numbers a laboratory reading."""

    alternatives = (("particle",), ("mass",))

    particle: Annotated[str, Choice(tuple(MASSES))] | None = about(
        "With a particle or a mass, the window reads in nm, fs and eV; with neither, in cells and cycles",
        None,
    )
    mass: _Size | None = about("Any other particle's mass, in electron masses", None, "mₑ")
    cell_size: _Size = about("The side of a cell; it counts once there is a particle or a mass", 1.0, "nm")

    @property
    def electron_masses(self) -> float | None:
        """The particle's mass over the electron's. None stands for lattice units."""
        return MASSES[self.particle] if self.particle else self.mass

    def restated(self) -> Changes:
        return {"mass": MASSES[self.particle]} if self.particle else {}


@dataclass(frozen=True)
class Unit:
    """How one kind of quantity reads: a lattice value times `factor` is in `symbol`."""

    lattice: str
    symbol: str
    factor: float = 1.0

    @property
    def physical(self) -> bool:
        return self.symbol != self.lattice

    def format(self, value: float, digits: int = 4) -> str:
        """A lattice value as text, such as "12.5 nm"."""
        scaled = value * self.factor + 0.0
        number = f"{scaled:.0f}" if 10 ** (digits - 1) <= abs(scaled) < 1e9 else f"{scaled:.{digits}g}"
        return f"{number}{'' if self.symbol in ('', '°') else ' '}{self.symbol}"

    def to_lattice(self, number: float, symbol: str = "") -> float:
        """The lattice value of a number in this unit, or in a related `symbol` such as "meV"."""
        if symbol and symbol in (self.lattice, self.lattice.removesuffix("s")):
            return number
        multiples = {"": 1.0, self.symbol: 1.0} | _MULTIPLES.get(self.symbol, {})
        if symbol not in multiples:
            raise ValueError(f'"{symbol}" is not a unit of this field')
        return number * multiples[symbol] / self.factor
