"""The order of the examples: by topic, and within one from the plainest on."""

from pathlib import Path

from sca_desktop.scene import SCENES, shipped_scenes

_SERIES = "A course in eight lessons", "Puzzles"
TOPICS = {
    "Start here": """gallery/double-slit gallery/tunnelling gallery/spreading-packet gallery/mach-zehnder
        gallery/double-well""",
    "A course in eight lessons": """lessons/1-one-packet lessons/2-spreading lessons/3-tunnelling
        lessons/4-box lessons/5-two-slits lessons/6-interferometer lessons/7-which-path
        lessons/8-aharonov-bohm""",
    "Puzzles": """puzzles/two-mirrors puzzles/fair-shares puzzles/magnet puzzles/keyhole puzzles/two-barriers
        puzzles/coating puzzles/dark-exit puzzles/untouched""",
    "Interference and diffraction": """gallery/single-slit textbook/double-slit gallery/single-particles
        gallery/which-path gallery/bohmian-paths gallery/two-emitters gallery/grating gallery/talbot-carpet
        gallery/poisson-spot gallery/round-hole-3d gallery/airy-pattern""",
    "Packets, steps and barriers": """textbook/spreading-packet gallery/step textbook/step textbook/barrier
        textbook/delta-barrier textbook/ramsauer-townsend gallery/double-barrier
        textbook/resonant-tunnelling""",
    "Wells and bound states": """textbook/infinite-well textbook/finite-well gallery/revivals
        gallery/moving-wall gallery/coherent-state textbook/coherent-state textbook/molecular-vibration
        textbook/ammonia textbook/bouncing-neutron textbook/hydrogen gallery/box-state-3d
        gallery/quantum-corral textbook/quantum-corral""",
    "Atoms and molecules in 3D": """textbook/hydrogen-orbitals textbook/hydrogen-beat
        textbook/hydrogen-molecule-ion""",
    "Interferometers and optics": """gallery/michelson gallery/sagnac gallery/fabry-perot gallery/lens
        gallery/parabolic-mirror gallery/waveguide""",
    "Magnetic fields": """gallery/cyclotron-orbit textbook/cyclotron gallery/magnetic-spiral
        gallery/edge-states gallery/aharonov-bohm-double-slit gallery/aharonov-bohm-ring
        textbook/ring-with-flux""",
    "Spin": """gallery/stern-gerlach gallery/stern-gerlach-chain gallery/larmor-precession
        gallery/rabi-flopping gallery/spin-echo gallery/spin-turned-once gallery/quantum-eraser""",
    "Two particles": """gallery/hong-ou-mandel gallery/entangling-collision gallery/exchange-in-a-box
        gallery/epr-pair gallery/bound-pair textbook/two-electrons""",
    "Crystals and disorder": """gallery/bragg-reflection gallery/bloch-oscillation
        gallery/anderson-localisation""",
    "Billiards": "gallery/elliptic-room gallery/whispering-gallery gallery/stadium-billiard",
}


def sequel_of(path: Path | None) -> Path | None:
    """The shipped lesson or puzzle that follows the one in this file. It reads no file."""
    series = [SCENES / f"{name}.json" for topic in _SERIES for name in TOPICS[topic].split()]
    return series[series.index(path) + 1] if path and path in series[:-1] else None


def examples_by_topic() -> dict[str, dict[str, Path]]:
    """The shipped scenes' files by topic and name. Those without a topic come last, and then the paper's."""
    left = shipped_scenes()
    topics = {topic: {name: left.pop(name) for name in names.split()} for topic, names in TOPICS.items()}
    paper = {name: left.pop(name) for name in list(left) if name.startswith("paper/")}
    return topics | {"More": left, "From the paper": paper}
