import ezdxf
import pytest
from formats.readers.drawing.sketches import FENCE, ON_FENCE, document


@pytest.fixture
def cad(write):
    return ezdxf.new(units=6)


@pytest.fixture
def space(cad):
    """With a fence."""
    cad.modelspace().add_lwpolyline(FENCE, close=True, dxfattribs=ON_FENCE)
    return cad.modelspace()


@pytest.fixture
def read(cad, load):
    def read(**site):
        cad.saveas("site.dxf")
        return load(document(**site))

    return read
