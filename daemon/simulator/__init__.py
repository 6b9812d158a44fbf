"""A simulated board, and the bus that drives it in virtual time."""
