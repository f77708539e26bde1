"""Work still owed is a row in the database, so a lost message or a dead worker loses nothing."""
