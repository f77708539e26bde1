"""A demonstration laboratory, made through the same services as a real one."""
