"""Requests and responses: access rules, headers, addresses and refusals."""
