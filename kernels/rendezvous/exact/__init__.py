"""The second stage of the search, which places each burn and solves for it exactly."""
