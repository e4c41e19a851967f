"""The sheets: each is described once, as marks, from which both the DXF's paper space and the PDF are written."""
