"""The image decoder: a file to frames of the stage's size."""
