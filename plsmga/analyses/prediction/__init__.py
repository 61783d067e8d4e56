"""Out-of-sample prediction by PLSpredict (Shmueli et al. 2016), as `cross_validation` asks."""
