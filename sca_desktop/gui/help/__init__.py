"""The manual and the list of keys, as the window shows them."""
