from .app.application import run_window as run_window
