"""The daemon's side of the loop: it dims, packs programs, and keeps the loop running."""
