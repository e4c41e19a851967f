"""Result tables, and the report and drawings made from them."""

import logging

# Where the home folder is read-only, importing ezdxf warns of a font cache that no drawing here needs.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())
