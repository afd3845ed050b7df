"""The Instruments dock: live plots of what the run measures."""
