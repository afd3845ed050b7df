"""The checks behind the warnings of what cells and cycles cannot do, and their cures."""
