"""What the outlook and Today share."""
