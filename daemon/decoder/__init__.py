"""The process that decodes images: capped, at low priority, and shut off from all else."""
