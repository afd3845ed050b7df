"""The Properties panel. Its editors are derived from the fields that models declare."""
