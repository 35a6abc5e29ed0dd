"""What the pages on the stress index share: the index, its regimes, its validation, and Today."""
