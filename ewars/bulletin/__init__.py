"""Presents an assessment as a static site: Markdown pages, charts and downloads, which MkDocs then builds."""
