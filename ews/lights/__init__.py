"""Where we stand: is the system fragile, are markets under strain, and who is weakest?"""

from ews.lights.board import lights
from ews.lights.heat import heat_map

__all__ = ["heat_map", "lights"]
