"""What every local worker needs. It is imported once, by the process from which they are forked."""

import gc
from importlib import import_module

gc.disable()  # imports make many objects and hardly any garbage
# Dask imports pandas to learn its version.
for name in ("distributed", "pandas", "plotplan.stages", "plotplan.solvers.outer_approximation.loop"):
    import_module(name)
gc.freeze()
gc.enable()
