"""What analyses say things with: tables, figures, caveats and number formats, as values in no file format."""
