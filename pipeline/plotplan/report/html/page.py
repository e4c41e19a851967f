"""Fills the page templates."""

import base64
import hashlib
from functools import cache
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from plotplan.report.drawing.painter import key_of, thing_key
from plotplan.results import text


def page(template: str, scripts: tuple[str, ...] = (), styles: tuple[str, ...] = (), **values: object) -> bytes:
    """The page forbids the browser every request, and every script but its own."""
    script = "\n".join(map(_source, scripts))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    style = "\n".join(map(_source, ("page.css", *styles)))
    frame = {"policy": policy, "style": Markup(style), "script": Markup(script)}
    return _environment().get_template(template).render(frame | values).encode()


def _source(name: str) -> str:
    return files("plotplan.report.html").joinpath(name).read_text(encoding="utf-8")


@cache
def _environment() -> Environment:
    environment = Environment(loader=FunctionLoader(_source), autoescape=True, undefined=StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}  # and unsorted, as the legend is
    formats = text.money, text.number, text.percent, text.significant, text.counted, text.settings
    environment.filters.update({function.__name__: function for function in formats})
    environment.globals.update(sides=text.sides, key_of=key_of, thing_key=thing_key)
    return environment
