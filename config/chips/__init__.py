"""The three chips, and the arithmetic of their resistors, current and heat."""
