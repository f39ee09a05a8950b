"""The cheapest tree network in which sites are leaves and each hub keeps within its limits.

This package runs the mdfmst command, which it carries, and reads its JSON.
"""

from mdfmst._api import bound, solve, verify
from mdfmst._process import Error, Notice
from mdfmst._results import Certificate, Result

__all__ = ["Certificate", "Error", "Notice", "Result", "bound", "solve", "verify"]
