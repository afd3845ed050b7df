from .engine import Automaton as Automaton
from .scene import Scene as Scene
from .scene import SceneError as SceneError
from .scene import load_scene as load_scene
from .scene import save_scene as save_scene
from .simulation import Simulation as Simulation

__version__: str
