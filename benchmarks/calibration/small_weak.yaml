# Coverage with 65 rows: three weak predictors.

model:
  constructs:
    A: [a1, a2, a3]
    B: [b1, b2, b3]
    C: [c1, c2, c3]
    Y: [y1, y2, y3]
  paths:
    - A, B, C -> Y

simulation:
  runs: 2000
  sizes: [65]
  distributions: [normal, skewed]
  population:
    paths: {A -> Y: 0.25, B -> Y: 0.15, C -> Y: 0.1}
    correlations: {"A, B": 0.3, "A, C": 0.3, "B, C": 0.3}
    loadings: {A: [0.8, 0.8, 0.7], B: [0.8, 0.8, 0.7], C: [0.8, 0.8, 0.7], Y: [0.8, 0.8, 0.7]}

bootstrap: {samples: 299, intervals: [percentile, bca, jackknife]}
