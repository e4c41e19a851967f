"""plotplan lays out process plants.

>>> import plotplan
>>> result = plotplan.solve(plotplan.load_plant("c3mr.yaml"), time_limit=20)
>>> result.costs
"""

from importlib.metadata import version

__version__ = version("plotplan")
