"""YAML and JSON."""

import json
import re

import yaml

from plotplan.formats.draft import Document


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)

    def represent_dict(self, data: Document) -> yaml.MappingNode:
        """An item or a line takes one line, unless it holds a block."""
        flat = not any(isinstance(value, dict | list) for value in data.values())
        return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=flat)

    def represent_str(self, data: str) -> yaml.ScalarNode:
        """PyYAML would leave 1E5 and 089 bare, which an editor that knows YAML 1.2 takes for numbers."""
        quoted = not data.isprintable() or re.fullmatch(r"[-+.]?\d[\d.eEo+-]*", data)
        return self.represent_scalar("tag:yaml.org,2002:str", data, style='"' if quoted else None)


_Dumper.add_representer(dict, _Dumper.represent_dict)
_Dumper.add_representer(str, _Dumper.represent_str)


def yaml_bytes(document: Document) -> bytes:
    options = {"sort_keys": False, "default_flow_style": None, "allow_unicode": True, "width": 10_000}
    return yaml.dump(document, Dumper=_Dumper, **options).encode()


def json_bytes(document: Document) -> bytes:
    return json.dumps(document, indent=2).encode() + b"\n"
