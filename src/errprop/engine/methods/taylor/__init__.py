"""Taylor polynomials of any degree, and the methods that are built on them."""
