"""The figures of the HTML report, as SVG."""
