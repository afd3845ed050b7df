# Two slits with a solenoid between them, small enough to run in milliseconds.
FLUX_SCENE = {
    "version": 1,
    "title": "From $5 to $^",
    "grid": {"size": [96, 80], "edges": "wall"},
    "parameters": {"flux": 0, "width": {"value": 6, "min": 1, "max": 9}},
    "run": {"cycles": 330},
    "elements": [
        {"type": "packet", "center": [20, 39.5], "sigma": [7, 12], "wavelength": 6},
        {"type": "slits", "center": [40, 39.5], "length": 80, "width": "width", "separation": 16},
        {"type": "solenoid", "center": [40, 39.5], "flux": "flux"},
        {
            "type": "detector",
            "name": "Mitte, ψ",
            "shape": {"type": "rectangle", "center": [80, 39.5], "size": [30, 4]},
        },
        {"type": "detector", "name": "=1+1"},
        {"type": "screen", "name": "far", "start": [80, 0], "end": [80, 79]},
    ],
}
