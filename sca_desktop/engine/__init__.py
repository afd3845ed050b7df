"""Arrays in, arrays out: the bond rules and the compiled kernel."""
