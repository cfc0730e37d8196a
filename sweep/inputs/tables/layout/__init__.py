"""Finding the table in a file: its delimiter or sheet, its header, and the notes around it."""
