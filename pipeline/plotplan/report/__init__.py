"""The page, drawings and files that people open, made from the tables alone."""

import logging

# Where the home folder is read-only, importing ezdxf warns of a font cache that no drawing here needs.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())
