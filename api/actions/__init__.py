"""What HTTP, MQTT and the rest do alike to pages, icons, presets and backups. All of it blocks."""
