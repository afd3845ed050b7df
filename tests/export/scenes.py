"""Small scenes that run in milliseconds."""

from sca_desktop.scene.document import Scene


def interferometer(**changes):
    """Two slits round a solenoid, with a screen and a detector on the axis."""
    middle = {"type": "rectangle", "center": [82, 31.5], "size": [20, 8]}
    slits = {"center": [36, 31.5], "angle": 90, "length": 64, "thickness": 2, "width": 4, "separation": 16}
    elements = [
        {"type": "packet", "center": [18, 31.5], "sigma": [6, 10], "k": [1.2, 0]},
        {"type": "slits", "count": 2, **slits},
        {"type": "solenoid", "center": [38.5, 31.5], "flux": "flux"},
        {"type": "screen", "name": "ψ, far", "start": [70, 2], "end": [70, 61]},
        {"type": "detector", "name": "=middle", "absorbing": True, "shape": middle},
    ]
    usual = {
        "title": "Fringes <b>&</b> flux",
        "grid": {"size": [95, 64]},
        "parameters": {"flux": {"value": 0, "min": 0, "max": 1}},
        "run": {"cycles": 500, "cycles_per_frame": 100},
        "elements": elements,
    }
    return Scene(**usual | changes)


def packet(size, sigma=3, cycles=40, **changes):
    center, k = [cells // 2 for cells in size], [0.6] + [0] * (len(size) - 1)
    elements = [{"type": "packet", "center": center, "sigma": sigma, "k": k}]
    usual = {"grid": {"size": size}, "run": {"cycles": cycles, "cycles_per_frame": 20}, "elements": elements}
    return Scene(**usual | changes)
