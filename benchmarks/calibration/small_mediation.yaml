# Coverage with 65 rows: a mediation with strong paths.

model:
  constructs:
    X: [x1, x2, x3]
    M: [m1, m2, m3]
    Y: [y1, y2, y3]
  paths:
    - X -> M -> Y
    - X -> Y

simulation:
  runs: 2000
  sizes: [65]
  distributions: [normal, skewed]
  population:
    paths: {X -> M: 0.5, M -> Y: 0.4, X -> Y: 0.3}
    loadings: {X: [0.8, 0.8, 0.7], M: [0.8, 0.8, 0.7], Y: [0.8, 0.8, 0.7]}

bootstrap: {samples: 299, intervals: [percentile, bca, jackknife]}
