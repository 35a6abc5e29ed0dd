"""Dates, numbers and headers as people write them."""
