"""The command line, the Prefect flow and the servers that it needs."""
