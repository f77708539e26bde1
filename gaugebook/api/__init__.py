"""/api/v1/. It calls the same services as the pages, under the same rules, and can't sign."""
