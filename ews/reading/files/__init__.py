"""From bytes, zips and workbooks to grids of text."""
