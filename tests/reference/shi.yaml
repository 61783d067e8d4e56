# Shi's interval. The tolerances are four Monte Carlo errors of 10,000 samples, and so about three of these.
data:
  file: corp_rep_data.csv
  group: servicetype
  missing_codes: [-99]
model:
  constructs:
    COMP: [comp_1, comp_2, comp_3]
    LIKE: [like_1, like_2, like_3]
    CUSA: [cusa]
    CUSL: [cusl_1, cusl_2, cusl_3]
  paths:
    - COMP, LIKE -> CUSA, CUSL
    - CUSA -> CUSL
  tolerance: 1.0e-4  # far below the Monte Carlo errors, and it spares two million fits some iterations
bootstrap: {samples: 5000, inner_samples: 200, intervals: [shi]}
tests: []
