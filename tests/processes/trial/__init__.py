"""An app of jobs that last as long as a test wants, for an installation to load."""
