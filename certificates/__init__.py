"""Numbers, PDFs, the seal, the portal and the public check."""
