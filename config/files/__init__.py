"""Text files, sheets and TOML, read as people save them and written without loss."""
