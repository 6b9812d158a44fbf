"""Pixel streams over UDP: DDP, sACN, Art-Net and Flaschen-Taschen."""
