"""Orders (委托单): one customer's instruments, from the front desk to their return."""
