"""Fields, their symbolic extensions, and polynomials over them."""
