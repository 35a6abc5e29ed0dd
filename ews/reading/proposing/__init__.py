"""The reader's guesses. Each goes into a file's mapping, where the user can see and correct it."""
