"""Draws small sites with ezdxf."""

FENCE = ((0, 0), (300, 0), (300, 200), (0, 200))


ON_FENCE, ON_FEATURES = {"layer": "Boundary"}, {"layer": "features"}


ITEM = {"id": "V", "length": 2, "width": 1, "height": 1}


def document(**site):
    return {"structure": {"floors": 1, "floor_height": 5}, "equipment": [ITEM], "site": {"drawing": "site.dxf"} | site}


def rectangle(space, x, y, length, width, name=None, at=None, **attributes):
    corners = [(x, y), (x + length, y), (x + length, y + width), (x, y + width)]
    space.add_lwpolyline(corners, close=True, dxfattribs=ON_FEATURES | attributes)
    if name:
        text(space, name, at or (x + length / 2, y + width / 2), **attributes)


def text(space, words, at, **attributes):
    space.add_text(words, height=1, dxfattribs=ON_FEATURES | {"insert": at} | attributes)


def boxes(plant):
    return {tag: tuple(shape.box) for tag, shape in plant.shapes.items()}
