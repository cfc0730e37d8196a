"""The first stage of the search, which averages over each revolution."""
