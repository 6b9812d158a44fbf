"""Times as users write them: zones, hours, dates, instants, and the sun's."""
