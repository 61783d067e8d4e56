"""How a document is rendered. A module named after an entry of REPORTS has `render`, which gives its files."""
