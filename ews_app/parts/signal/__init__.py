"""What the pages on a market signal share: its threshold, its evidence, its back-test, and Today."""
