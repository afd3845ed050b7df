"""A scene's system of units, and its particle.

In `lab` and `natural` units every number of the scene is physical. In `lattice` units they are cells and
cycles, and a particle is only a label for reading them: with the cell size a, a cycle lasts τ = 2ma²θ/ħ.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from sca_desktop.scene.errors import FieldError
from sca_desktop.scene.fields import Choice, Number, about
from sca_desktop.scene.geometry import Changes
from sca_desktop.scene.model import LAB_SYMBOLS, Model
from sca_desktop.scene.scale import Scale

# CODATA 2022, written out because importing scipy.constants would delay every start.
HBAR = 0.6582119569509  # eV fs
ELECTRON_MASS = 5.685630111  # eV fs²/nm²
FLUX_QUANTUM = 4135.667697  # h/e, in T nm²
MASSES = {"electron": 1.0, "proton": 1836.152673426, "neutron": 1838.68366200}
CHARGES = {"electron": -1.0, "proton": 1.0, "neutron": 0.0}
G_FACTORS = {
    "electron": 2.00231930436,
    "proton": 5.5856946893,
    "neutron": -3.82608552 * MASSES["neutron"] / MASSES["proton"],  # Tables count the proton's mass.
}

_Size = Annotated[float, Number(positive=True, formulas=False)]


class Units(Model):
    """The system of units, and the particle."""

    alternatives = ((("particle",), ("mass",)),)

    system: Annotated[str, Choice(("lattice", "lab", "natural"))] = about(
        "lattice: cells and cycles. lab: nm, fs, eV and T. natural: ħ = 1", "lattice"
    )
    particle: Annotated[str, Choice(tuple(MASSES))] | None = about(
        "In lab units an electron unless a mass is given. In lattice units, only a label for reading",
        None,
    )
    mass: _Size | None = about(
        "Any other particle's mass, in electron masses; in natural units 1", None, "mₑ"
    )
    charge: Annotated[float, Number(formulas=False)] | None = about(
        "In lab units the particle's, else −1; in natural units 1", None, "e", automatic=True
    )
    cell_size: _Size | None = about("In lattice units with a particle, the side of a cell: 1 nm", None, "nm")

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        system = str(data.get("system", "lattice")).strip().lower()
        given = {name for name, value in data.items() if value is not None}
        refusals = {
            "lattice": {"charge": "has no meaning in lattice units, where flux is counted in h/q"},
            "lab": {"cell_size": "has no meaning in lab units; grid.cell bounds the cell"},
            "natural": {
                "cell_size": "has no meaning in natural units; grid.cell bounds the cell",
                "particle": "has no meaning in natural units; give a mass and a charge",
            },
        }
        for name, cause in refusals.get(system, {}).items():
            if name in given:
                raise FieldError(name, cause)
        if system == "lattice" and "cell_size" not in given:
            return data | {"cell_size": 1.0}
        if system in ("lab", "natural") and not given & {"particle", "mass"}:
            return data | ({"particle": "electron"} if system == "lab" else {"mass": 1.0})
        return data

    @property
    def real(self) -> bool:
        """Whether the scene's numbers are physical, so that the lattice is only a method."""
        return self.system != "lattice"

    @property
    def electron_masses(self) -> float | None:
        """The particle's mass over the electron's, if there is a particle or a mass."""
        return MASSES[self.particle] if self.particle else self.mass

    @property
    def hbar(self) -> float:
        """ħ in the scene's units."""
        return HBAR if self.system == "lab" else 1.0

    @property
    def flux_quantum(self) -> float:
        """h/q in the scene's units of field and area, with the sign of the charge; infinite for none."""
        if not self.real:
            return 1.0
        usual = CHARGES.get(self.particle or "", -1.0 if self.system == "lab" else 1.0)
        charge = usual if self.charge is None else self.charge
        return (FLUX_QUANTUM if self.system == "lab" else math.tau) / charge if charge else math.inf

    @property
    def g_factor(self) -> float:
        """The particle's own g."""
        return G_FACTORS.get(self.particle or "", 2.0) if self.real else 2.0

    @property
    def charged(self) -> bool:
        return math.isfinite(self.flux_quantum)

    def felt_flux_quantum(self, spin: bool) -> float:
        """`flux_quantum`, but that of a proton's charge for a neutral particle with spin."""
        return (
            self.flux_quantum
            if self.charged or not spin
            else self.model_copy(update={"charge": 1}).flux_quantum
        )

    def symbol(self, lattice: str) -> str:
        """The unit of the scene's own numbers, for a quantity whose unit in cells is `lattice`."""
        if not self.real or lattice not in LAB_SYMBOLS:
            return lattice
        return LAB_SYMBOLS[lattice] if self.system == "lab" else ""

    def particle_mass(self, theta: float | None) -> float:
        """The mass in the scene's units. In lattice units it follows from θ."""
        if not self.real:
            return 1 / (2 * (theta or math.pi / 24))
        return (self.electron_masses or 1.0) * (ELECTRON_MASS if self.system == "lab" else 1.0)

    def readings(self, theta: float | None) -> dict[str, tuple[str, float]]:
        """With a particle: for each lattice unit the laboratory's, and how many the scene's 1 is."""
        if self.system == "lab":
            return {unit: (symbol, 1.0) for unit, symbol in LAB_SYMBOLS.items()}
        if self.real or not (self.electron_masses and self.cell_size):
            return {}
        cycle = 2 * self.electron_masses * ELECTRON_MASS * self.cell_size**2 * (theta or math.pi / 24) / HBAR
        label = Scale(cell=self.cell_size, time_step=cycle, hbar=HBAR, flux_quantum=FLUX_QUANTUM)
        known = (unit for unit in LAB_SYMBOLS if unit != "h/q per cell" or self.particle != "neutron")
        return {unit: (LAB_SYMBOLS[unit], label.factor(unit)) for unit in known}

    def restated(self) -> Changes:
        return {"mass": MASSES[self.particle]} if self.particle else {}


@dataclass(frozen=True)
class Unit:
    """How one kind of quantity reads: a lattice value times `factor` is in `symbol`."""

    lattice: str
    symbol: str
    factor: float = 1.0
    offset: float = 0.0
    """For a position, what 0 reads as."""

    @property
    def physical(self) -> bool:
        return self.symbol != self.lattice

    def reading(self, value: Any) -> Any:
        """A lattice value, or an array of them, as it reads."""
        return value * self.factor + self.offset

    def for_span(self, cycles: float) -> "Unit":
        """This unit of time or, for a million femtoseconds and more, a larger one."""
        steps = min(int(math.log10(max(cycles * self.factor, 1))) // 3, 5)
        if self.symbol != "fs" or steps < 2:
            return self
        return Unit(self.lattice, ("ns", "µs", "ms", "s")[steps - 2], self.factor / 1000**steps)

    def labelled(self, name: str) -> str:
        """A quantity's name with this unit, such as "x (nm)"."""
        return f"{name} ({self.symbol})" if self.symbol else name

    def format(self, value: float, digits: int = 4) -> str:
        """A lattice value as text, such as "12.5 nm"."""
        scaled = self.reading(value) + 0.0
        number = f"{scaled:.0f}" if 10 ** (digits - 1) <= abs(scaled) < 1e9 else f"{scaled:.{digits}g}"
        return f"{number}{'' if self.symbol in ('', '°') else ' '}{self.symbol}"
