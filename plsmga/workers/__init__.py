"""Where tasks run: in this process, in a pool of local ones, or on Dask. It knows no statistic."""
