"""The About box."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from sca_desktop import __version__
from sca_desktop.gui.widgets.icons import icon

_TEXT = """<h3>SCA Desktop {version}</h3>
<p>A quantum sandbox: draw an experiment and watch a wave function run through it.</p>
<p>It runs the cellular automaton of <i>Experiments with Schrödinger Cellular Automata</i>
by Kees van Berkel, Jan de Graaf and Kees van Hee
(<a href="https://arxiv.org/abs/2406.08586">arXiv:2406.08586</a>).</p>
<p>Built with Qt, NumPy, Numba and PyAV.</p>"""


def show_about(parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About SCA Desktop")
    box.setIconPixmap(icon("sca-desktop").pixmap(64))
    box.setText(_TEXT.format(version=__version__))
    box.open()
