"""The Prefect server and the Dask cluster: the user's, or local ones."""
