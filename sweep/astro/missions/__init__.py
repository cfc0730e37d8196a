"""The inputs and plans of flights from one body to another."""
