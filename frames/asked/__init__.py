"""What was asked of the sign, as plain data, and the changes that can be made to it."""
