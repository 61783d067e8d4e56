"""One folder or module for each analysis. `interface.py` says what one gives, and `registry.py` lists them."""
