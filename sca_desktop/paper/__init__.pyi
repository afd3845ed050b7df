from .catalogue import UnknownFigureError as UnknownFigureError
from .catalogue import figures_named as figures_named
from .report import INDEX as INDEX
from .runs import Runs as Runs
from .writing import reproduce as reproduce
