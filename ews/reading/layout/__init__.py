"""Find the table in a grid."""
