"""A spin box for a length or a duration, which is whole in lattice units and need not be in real ones."""

from PySide6.QtWidgets import QDoubleSpinBox

from sca_desktop.scene import MAX_SIDE

_DECIMALS = 9


class ExtentBox(QDoubleSpinBox):
    """A spin box for a count of cells or cycles or, if `real`, for a length or a time."""

    def __init__(
        self,
        name: str,
        real: bool,
        value: float,
        *,
        prefix: str = "",
        suffix: str = "",
        may_be_zero: bool = False,
    ) -> None:
        super().__init__(prefix=prefix, suffix=suffix)
        self._may_be_zero = may_be_zero
        self.setAccessibleName(name)
        self.setMinimumWidth(80)
        self.set_real(real)
        self.setValue(value)

    def set_real(self, real: bool) -> None:
        self.setDecimals(_DECIMALS if real else 0)
        self.setRange(0 if self._may_be_zero else 10.0 ** -self.decimals(), 1e12 if real else MAX_SIDE)
        self.setStepType(self.StepType.AdaptiveDecimalStepType if real else self.StepType.DefaultStepType)

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{_DECIMALS}f}".rstrip("0").rstrip(".")
        return text.replace(".", self.locale().decimalPoint())
