# Coverage with 65 rows: two Mode B predictors of five items.

model:
  constructs:
    A: {indicators: [a1, a2, a3, a4, a5], mode: B}
    B: {indicators: [b1, b2, b3, b4, b5], mode: B}
    Y: [y1, y2, y3]
  paths:
    - A, B -> Y

simulation:
  runs: 2000
  sizes: [65]
  distributions: [normal, skewed]
  population:
    paths: {A -> Y: 0.45, B -> Y: 0.3}
    correlations: {"A, B": 0.4}
    loadings: {Y: [0.85, 0.8, 0.8]}
    weights: {A: [0.4, 0.3, 0.3, 0.2, 0.2], B: [0.5, 0.3, 0.2, 0.2, 0.1]}
    indicator_correlations:
      A: [0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3]
      B: [0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3]

bootstrap: {samples: 299, intervals: [percentile, bca, jackknife]}
