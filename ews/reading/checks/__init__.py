"""Checks of the finished tables. Each yields notes, and faults with the ways to mend them."""
