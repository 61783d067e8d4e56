"""Measurement invariance of composites: MICOM (Henseler, Ringle and Sarstedt 2016), confirmed by the jackknife."""
