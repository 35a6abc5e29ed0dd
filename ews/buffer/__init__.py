"""What does the Basel guide ask of the countercyclical capital buffer, and do events speak for a release?"""

from ews.buffer.guide import buffer_guide

__all__ = ["buffer_guide"]
