"""Users' tables: CSV, TSV and xlsx."""
