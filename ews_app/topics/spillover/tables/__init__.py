"""Spillovers in tables: a module for each of the four questions."""
