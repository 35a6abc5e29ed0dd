"""What to know of a scenario's figures, in sentences. The engine and the questions hold none."""
