# Identical groups, of which the first lacks some of its cells. `make calibration` runs it with mean and with impute.

model:
  constructs:
    X: [x1, x2, x3]
    Z: [z1, z2, z3, z4]
    Y: [y1, y2, y3]
  paths:
    - X, Z -> Y

simulation:
  runs: 1000
  sizes: [200]
  distributions: [likert]
  missing: impute
  population:
    paths: {X -> Y: 0.3, Z -> Y: 0.5}
    correlations: {"X, Z": 0.4}
    loadings: {X: [0.85, 0.85, 0.8], Z: [0.85, 0.85, 0.8, 0.8], Y: [0.85, 0.85, 0.8]}
  scenarios:
    "1%": {g1: {gaps: 0.01}, g2: {}}
    "2%": {g1: {gaps: 0.02}, g2: {}}
    "5%": {g1: {gaps: 0.05}, g2: {}}
    "10%": {g1: {gaps: 0.1}, g2: {}}
    "20%": {g1: {gaps: 0.2}, g2: {}}

bootstrap: {samples: 0}
permutation: {samples: 99}
compare: [path, loading, weight, r2]
tests: [micom, distance, jackknife]
adjust: none
