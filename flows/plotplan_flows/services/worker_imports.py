"""What every local worker needs. It is imported once, by the process from which they are forked."""

import gc
from importlib import import_module

gc.disable()  # imports make many objects and hardly any garbage
for name in ("distributed", "pandas", "plotplan.stages"):  # Dask imports pandas to learn its version
    import_module(name)
gc.freeze()
gc.enable()
