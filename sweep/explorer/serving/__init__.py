"""The web server: its pages, their addresses and their files."""
