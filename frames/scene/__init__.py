"""What shows now: the content that is built from what was asked, in its layers."""
