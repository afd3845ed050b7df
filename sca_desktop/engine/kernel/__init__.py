"""The compiled kernel. It does what `engine.rule` states, and the tests hold it to `engine.reference`."""
