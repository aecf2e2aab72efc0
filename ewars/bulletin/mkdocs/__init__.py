"""The last step: a plain `mkdocs.yml` beside the Markdown, and MkDocs run on it."""
