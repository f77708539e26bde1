"""Customers' instruments, the laboratory's standards, and the procedures that it works to."""
