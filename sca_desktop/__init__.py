"""A quantum sandbox built on the Schrödinger cellular automaton."""
