"""Raw records: entry, review, correction and recall."""
