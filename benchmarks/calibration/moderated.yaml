# An interaction term's path and an index of moderated mediation: false alarms, power and coverage.

model:
  constructs:
    X: [x1, x2, x3]
    M: [m1, m2, m3]
    W: [w1, w2, w3]
    Y: [y1, y2, y3]
  paths:
    - X -> M
    - X, M, W, M * W -> Y

simulation:
  runs: 1000
  sizes: [100, [60, 300]]
  distributions: [normal]
  population:
    paths: {X -> M: 0.5, X -> Y: 0.2, M -> Y: 0.4, W -> Y: 0.3, M * W -> Y: 0.2}
    correlations: {"X, W": 0.3}
    loadings: {X: [0.8, 0.8, 0.7], M: [0.85, 0.8, 0.8], W: [0.85, 0.8, 0.8], Y: [0.8, 0.8, 0.7]}
  scenarios:
    equal: {g1: {}, g2: {}}
    no_product: {g1: {paths: {M * W -> Y: 0}}, g2: {paths: {M * W -> Y: 0}}}
    means: {g1: {means: {W: -1, Y: -1}}, g2: {}}
    different: {g1: {paths: {M * W -> Y: -0.2}}, g2: {}}

bootstrap: {samples: 299, intervals: [percentile, bca, jackknife]}
permutation: {samples: 99}
compare: [path, moderated_mediation]
tests: [jackknife, permutation, welch]
adjust: none
