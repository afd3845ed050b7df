from .analysis import Continuum as Continuum
from .analysis import EigenstateError as EigenstateError
from .analysis import Estimate as Estimate
from .analysis import Estimates as Estimates
from .analysis import Spectrum as Spectrum
from .analysis import SweepResult as SweepResult
from .analysis import converge as converge
from .analysis import find_states as find_states
from .analysis import sweep as sweep
from .engine import Automaton as Automaton
from .export import ExportError as ExportError
from .export import export_scene as export_scene
from .scene import Scene as Scene
from .scene import SceneError as SceneError
from .scene import load_potential as load_potential
from .scene import load_scene as load_scene
from .scene import save_scene as save_scene
from .simulation import Cancelled as Cancelled
from .simulation import Checkpoint as Checkpoint
from .simulation import Measurement as Measurement
from .simulation import Observer as Observer
from .simulation import Progress as Progress
from .simulation import Recorder as Recorder
from .simulation import SceneWarning as SceneWarning
from .simulation import Simulation as Simulation
from .simulation import TimeSeries as TimeSeries

__version__: str
