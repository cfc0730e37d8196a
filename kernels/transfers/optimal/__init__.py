"""The cheapest transfer between any two ellipses, with at most two or three burns."""
