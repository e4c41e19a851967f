"""The command line, the Prefect flow and the servers that it needs."""

import gc

# The default collects over and over during large imports. Set here, it also covers the runs that Prefect starts.
gc.set_threshold(50_000)
