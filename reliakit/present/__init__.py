"""What a notebook shows: figures, tables and computed sentences."""
