"""Files as people save them: bytes, cells, a layout, a proposed mapping, tables, and checks on the tables."""
