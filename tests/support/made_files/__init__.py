"""Files that the tests make: fonts, images, colour profiles, and a Pi's devices."""
