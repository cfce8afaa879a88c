"""Forms and branches of a projective plane curve, up to the Brill-Noether algorithm."""
