"""The loads that were measured, where their entry points name them."""

from fcgl_plugins.loads.history import History
from fcgl_plugins.loads.spectrum import Spectrum

__all__ = ["History", "Spectrum"]
