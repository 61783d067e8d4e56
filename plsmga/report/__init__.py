"""Puts the analyses' tables, figures and words in order as one document, and renders that in each format."""
