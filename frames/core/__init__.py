"""What all rooms share: content, colour, time, and what a picture costs."""
