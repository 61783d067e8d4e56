name: analysis
on: [push, pull_request]

jobs:
  analyse:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # Set the repository variable to plsmga's git URL, with @<commit> to pin a version.
      - run: pip install "git+${{ vars.PLSMGA_GIT_URL }}"
      - run: make -j2 --keep-going
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results
          path: results/
