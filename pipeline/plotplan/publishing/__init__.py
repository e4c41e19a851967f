"""Loads stored runs into a database for BI tools. Parquet stays the record."""
