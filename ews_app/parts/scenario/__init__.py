"""A scenario and its outcome, as every question about it shows them."""
