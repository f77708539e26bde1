"""The job queue. Each job is a database row, so a lost message or a dead worker loses no work."""
