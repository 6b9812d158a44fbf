"""What was asked: who holds it, its history for undo, the schedule's part, and its file."""
