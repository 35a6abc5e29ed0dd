"""From sheets and their mappings to a study's tables. Nothing here guesses what a column is."""
