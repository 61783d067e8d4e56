# Standard errors, intervals and group tests; tolerances are about four Monte Carlo errors.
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
bootstrap:
  samples: 10000
  intervals: [percentile, bca]
permutation: {samples: 5000}
tests: [parametric, welch, permutation, henseler, confidence_set, otg, distance]
