"""Terminal, CSV, JSON, HTML, xlsx, Markdown and CI output, all from the same document."""
