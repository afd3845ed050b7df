"""Why an export did not end."""


class ExportError(ValueError):
    """An export cannot be made as asked. `option` names the setting at fault, as its flag does."""

    def __init__(self, option: str, cause: str) -> None:
        super().__init__(f"{option}: {cause}")
        self.option, self.cause = option, cause


class Cancelled(Exception):
    """The user stopped the export."""
