"""The fence and the features from a DXF drawing. Only `merging` and `units` may load before one is named."""
