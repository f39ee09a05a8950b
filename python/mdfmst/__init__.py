"""The cheapest tree network in which sites are leaves and each hub keeps within its limits.

This package runs the mdfmst command, which it carries, and reads its JSON.
"""

from mdfmst._api import bound, solve, steiner_tree, verify
from mdfmst._messages import Error, Notice
from mdfmst._plans import Layers
from mdfmst._progress import Progress
from mdfmst._results import Certificate, Map, Result

__version__ = "0.4.0"
__all__ = [
    "Certificate",
    "Error",
    "Layers",
    "Map",
    "Notice",
    "Progress",
    "Result",
    "bound",
    "solve",
    "steiner_tree",
    "verify",
]
