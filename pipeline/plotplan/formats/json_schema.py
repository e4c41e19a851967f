"""The plant file's JSON Schema, for editors."""

from plotplan.formats.draft import Document
from plotplan.formats.keys import key_of
from plotplan.formats.tables import LISTS
from plotplan.plant.schema import Plant


def json_schema() -> Document:
    schema = Plant.model_json_schema()
    keys, definitions = schema["properties"], schema["$defs"]
    site = definitions["Site"]
    file_name = {"type": "string", "description": "A CSV file or a workbook, relative to this file."}
    for table in LISTS:
        model = key_of(Plant).at(table.section).model
        holder = definitions[model.__name__]["properties"] if model and table.section else keys
        _also_takes(holder[table.plant_key], file_name)
    for layers in definitions["Layers"]["properties"].values():
        _also_takes(layers, {"type": "string"})
    # A size may give a line its price.
    definitions["Line"] |= {"required": ["from", "to"], "anyOf": [{"required": ["pipe_cost"]}, {"required": ["size"]}]}
    # A type may give an item its sizes.
    sizes = {"required": ["length", "width", "height"]}
    definitions["Item"] |= {"required": ["id"], "anyOf": [sizes, {"required": ["type"]}]}
    schema |= {"if": {"required": ["types"]}, "else": {"properties": {"equipment": {"items": sizes}}}}
    # A drawing may give a feature its place.
    definitions["Feature"]["required"] = ["id"]
    site["if"] = {"required": ["drawing"], "properties": {"drawing": {"type": "string"}}}
    places = [{"required": keys} for keys in (["x", "y"], ["outline"], ["path"])]
    site["else"] = {"properties": {"features": {"items": {"anyOf": places}}}}
    for structure in ("Structure", "StructureOverride"):
        for key, record in (("free_area", "FreeArea"), ("keep_out", "KeepOut")):
            _also_takes(definitions[structure]["properties"][key], {"$ref": f"#/$defs/{record}"})
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema | {"description": "A plotplan plant."}


def _also_takes(key: Document, other: Document) -> None:
    own = {
        word: key.pop(word)
        for word in ("type", "items", "minItems", "additionalProperties", "propertyNames")
        if word in key
    }
    key["anyOf"] = [*key.get("anyOf", [own]), other]
