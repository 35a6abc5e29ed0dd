"""What can be asked of a scenario. Each question asks the engine for the outcomes of a batch."""
