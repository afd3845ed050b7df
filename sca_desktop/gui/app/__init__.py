"""The application and its main window, which puts the other parts together."""
