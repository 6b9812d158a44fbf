"""An AWTRIX app as a kind of content. It is kept as it was sent, and laid out for each panel."""
