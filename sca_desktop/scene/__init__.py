"""The document: its model, formulas, shapes and elements, and how it is read and written."""
