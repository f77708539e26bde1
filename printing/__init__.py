"""HTML to PDF with our own fonts, and nothing read from anywhere else."""
