"""An app of jobs that last as long as a test wants, for an installation to load.

It also holds PDFs at a `RenderGate`, or makes them blank if BLANK_PDFS is set.
"""
