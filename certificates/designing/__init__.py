"""The page on which a manager designs the certificate."""
