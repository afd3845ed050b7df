"""The readings of detectors that overlap on a line stay readable."""

from itertools import combinations

from sca_desktop import Simulation
from sca_desktop.render import paint_readouts
from sca_desktop.render.painting.pens import Pens
from sca_desktop.render.renderer import Renderer
from sca_desktop.render.theme import DARK
from tests.render.pictures import filling, painted
from tests.simulation.pairs import detector, packet, pair


def test_no_reading_covers_another_and_a_coincidence_is_named_as_in_tables(qapp, monkeypatch):
    scene = pair(packet(60, 0, 1), packet(70, 0, 2), detector("A", 90, 58), detector("B", 80, 60))
    frame, tag, tags = Renderer().render(Simulation(scene).snapshot()), Pens.tag, {}

    def noted(pens, at, text, *more, **options):
        tags[text] = tag(pens, at, text, *more, **options)
        return tags[text]

    monkeypatch.setattr(Pens, "tag", noted)
    for index, count in (0, 2), (1, 3):
        tags.clear()
        to_pixels = filling(frame.panels[index], 400, 400)
        painted(lambda painter: paint_readouts(painter, frame, index, to_pixels, DARK))  # noqa: B023
        assert len(tags) == count
        assert not any(one.intersects(other) for one, other in combinations(tags.values(), 2))
    assert sorted(text.split("  ")[0] for text in tags) == ["A & B", "both in A", "both in B"]
