"""The append-only audit trail, and the database triggers that protect final rows."""
