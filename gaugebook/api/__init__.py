"""The API at /api/v1/. It calls the same services as the pages, under the same rules, but can't sign."""
