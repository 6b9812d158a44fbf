"""The typesetter: fonts, layout and scrolling."""
