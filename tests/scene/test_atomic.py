import os

import pytest

from sca_desktop.scene.atomic import replacing


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_what_is_not_a_plain_file_is_never_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "clip.mp4")
    with pytest.raises(OSError, match="not a file"), replacing(pipe):
        pass
    assert pipe.is_fifo()
