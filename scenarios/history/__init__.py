"""The past's moves, as shocks."""
