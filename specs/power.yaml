# How many respondents does each group need? Run: plsmga simulate specs/power.yaml --report html

model:
  constructs:
    Service: [serv1, serv2, serv3]
    Price: {indicators: [p1, p2, p3], mode: B}
    Loyalty: [loy1, loy2, loy3]
  paths:
    - Service, Price -> Loyalty

hypotheses:  # as in the study itself; each gets its power
  H1: {effect: Service -> Loyalty, expect: positive, in: private}
  H2: {effect: Price -> Loyalty, expect: private > business}

simulation:
  runs: 200
  sizes: [100, 200, 400]  # per group
  distributions: [likert]
  population:  # standardized; shared by all groups
    paths: {Service -> Loyalty: 0.3, Price -> Loyalty: 0.5}
    correlations: {"Service, Price": 0.5}
    loadings: {Service: [0.8, 0.7, 0.7], Loyalty: [0.8, 0.8, 0.8]}  # common factors
    weights: {Price: [0.3, 0.5, 0.6]}  # composites
    indicator_correlations: {Price: [0.2, 0.0, 0.4]}  # r12, r13, r23
  scenarios:  # per group, what differs from the population
    same: {private: {}, business: {}}
    different: {private: {}, business: {paths: {Price -> Loyalty: 0.2}}}

bootstrap: {samples: 0}
standard_errors: jackknife  # much faster than a bootstrap in every run
permutation: {samples: 199}
tests: [distance, permutation]
