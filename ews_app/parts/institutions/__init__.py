"""What the pages that list institutions share."""
