"""Plain float64 NumPy versions of the methods, against which the core is checked."""
