"""Step 3: finds missing values and likely typing slips, and checks that results are reproduced."""
