"""What several topics show: sentences, tables, charts, controls and JSON. A part imports no topic."""
