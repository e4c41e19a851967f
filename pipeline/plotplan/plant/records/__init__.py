"""The parts from which `schema` builds a plant."""
