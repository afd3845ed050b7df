from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from sca_desktop.scene.element import element_types
from sca_desktop.scene.files import parse_scene, scene_text
from tests.gui.canvas.parts import MIRROR, PACKET, SOLENOID, WALL
from tests.gui.mouse import ALT, CTRL, NONE, SHIFT

POINTS = st.tuples(st.integers(10, 390), st.integers(40, 270))
MODIFIERS = st.sampled_from([NONE, SHIFT, CTRL, ALT])
KEYS = st.sampled_from(["Del", "Ctrl+A", "Ctrl+D", "Ctrl+C", "Ctrl+X", "Ctrl+V", "[", "]", "Left", "Esc"])


def test_random_edits_undo_and_redo_end_with_the_first_scene(start):
    mouse, document = start(PACKET, MIRROR, SOLENOID | {"center": ["x0", 220]}, WALL, parameters={"x0": 300})
    first, stack = document.scene, document.undo_stack
    tools = [name for name in sorted(element_types()) if mouse.canvas.tool_bar.tool_actions[name].isEnabled()]
    longest = []

    def shown_as_at_first(scene):
        """Undo leaves the view, which the first element that needs spin changes."""
        return scene.model_copy(update={"view": first.view})

    class Editing(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            document.open(first)
            self.scenes = {0: first}

        def note(self):
            self.scenes[stack.index()] = document.scene

        def element(self, number):
            return document.scene.elements[number % len(document.scene.elements)]

        @rule(name=st.sampled_from([*tools, "eraser"]), start=POINTS, end=POINTS)
        def draw(self, name, start, end):
            mouse.pick(name)
            mouse.drag(start, end)
            mouse.pick("select")
            self.note()

        @precondition(lambda _: document.scene.elements)
        @rule(number=st.integers(0, 50), end=POINTS, keys=MODIFIERS, cancelled=st.booleans())
        def drag(self, number, end, keys, cancelled):
            before = document.scene
            mouse.drag(self.element(number).pivot() or (5, 5), end, keys=keys, release=False)
            if cancelled:
                mouse.key("Esc")
            mouse.release(end, keys)
            assert not cancelled or document.scene == before
            self.note()

        @precondition(lambda _: document.scene.elements)
        @rule(number=st.integers(0, 50), end=POINTS)
        def reshape(self, number, end):
            if handles := self.element(number).handles():
                mouse.click(self.element(number).pivot())
                mouse.drag(handles[number % len(handles)].position, end)
            self.note()

        @rule(key=KEYS)
        def type(self, key):
            mouse.key(key)
            self.note()

        @rule(forward=st.booleans())
        def travel(self, forward):
            (stack.redo if forward else stack.undo)()
            assert shown_as_at_first(document.scene) == shown_as_at_first(self.scenes[stack.index()])

        @invariant()
        def no_gesture_is_left_open(self):
            assert not document.previewing and mouse.canvas.controller.gesture is None

        def teardown(self):
            assert parse_scene(scene_text(document.scene)) == document.scene
            longest.append(stack.index())
            stack.setIndex(0)
            assert shown_as_at_first(document.scene) == first

    run_state_machine_as_test(Editing, settings=settings(max_examples=8, stateful_step_count=25))
    assert max(longest) >= 5
