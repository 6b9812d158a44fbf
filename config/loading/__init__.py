"""From a file to `Settings` whose tables agree with each other, and back to a file."""
