"""The fence and the features from a DXF drawing. Only `merging`, `units` and `scale` may load before one is named."""
