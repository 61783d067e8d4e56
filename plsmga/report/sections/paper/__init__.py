"""The tables as multigroup papers have them, in APA style. HTML, Word and LaTeX all show these."""
