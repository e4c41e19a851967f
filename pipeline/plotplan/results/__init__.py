"""The result tables: their catalogue, their Parquet files, and ways to read them."""
