"""The state of the institutions, the steps that change it, and one run."""
