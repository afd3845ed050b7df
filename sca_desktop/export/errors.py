"""Why an export cannot be made."""


class ExportError(ValueError):
    """An export cannot be made as asked. `option` names the setting at fault, if one is."""

    def __init__(self, option: str, cause: str) -> None:
        super().__init__(f"{option}: {cause}" if option else cause)
        self.option, self.cause = option, cause
