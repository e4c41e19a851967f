"""The fence and the features from a DXF drawing. Only `merging` may be imported before a plant names one."""
