"""A second model and search, whose variables are the places of the burns."""
