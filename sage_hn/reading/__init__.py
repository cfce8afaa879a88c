"""What users type, turned into unboxed equations and points, or refused with the cause."""
