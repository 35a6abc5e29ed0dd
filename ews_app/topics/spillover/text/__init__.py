"""Spillovers in sentences: a module for each of the four questions."""
