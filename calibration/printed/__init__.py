"""Step 5: a record's own documents. The `certificates` app prints the certificate."""
