"""What all rooms share: content, colour, and what a picture costs."""
