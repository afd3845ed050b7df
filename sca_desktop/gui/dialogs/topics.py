"""The order of the examples: by topic, and within one from the plainest on."""

from pathlib import Path

from sca_desktop.scene import shipped_scenes

TOPICS = {
    "Start here": """gallery/double-slit gallery/tunnelling gallery/spreading-packet gallery/mach-zehnder
        gallery/double-well""",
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


def examples_by_topic() -> dict[str, dict[str, Path]]:
    """The shipped scenes' files by topic and name. Those without a topic come last, and then the paper's."""
    left = shipped_scenes()
    topics = {topic: {name: left.pop(name) for name in names.split()} for topic, names in TOPICS.items()}
    paper = {name: left.pop(name) for name in list(left) if name.startswith("paper/")}
    return topics | {"More": left, "From the paper": paper}
