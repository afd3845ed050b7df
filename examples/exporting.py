"""Exports a short clip, a picture and a table of the double slit."""

from sca_desktop import export_scene, load_scene

scene = load_scene("gallery/double-slit")
print(export_scene(scene, "slits.mp4", view="phase", seconds=0.5, size="640x360"))
print(export_scene(scene, "slits.png", view="exposure", size=(800, 600), set={"separation": 60}))
print(export_scene(scene, "slits.csv", observables=True, every=500))
