"""Equipment and line lists: workbooks, CSV files and DataFrames."""
