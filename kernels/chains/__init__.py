"""Chains of burns and coasts, as the optimiser sees them. Escapes and transfers share them."""
