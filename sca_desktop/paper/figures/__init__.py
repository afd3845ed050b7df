"""The paper's figures, one experiment a file. Each file lists its own as `FIGURES`."""
