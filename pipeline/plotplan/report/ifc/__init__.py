"""The plant for 3D CAD, in IFC4. It needs the extra `ifc`."""
