# A higher-order construct's path and MICOM. `make calibration` runs it disjoint and embedded.

model:
  constructs:
    A: [a1, a2, a3]
    B: [b1, b2, b3]
    C: [c1, c2, c3]
    H: {constructs: [A, B, C]}
    Z: [z1, z2, z3]
    Y: [y1, y2, y3]
  paths:
    - H, Z -> Y

simulation:
  runs: 1000
  sizes: [100, [60, 300]]
  distributions: [normal]
  population:
    paths: {H -> Y: 0.5, Z -> Y: 0.3}
    loadings:
      H: [0.85, 0.8, 0.75]
      A: [0.8, 0.8, 0.7]
      B: [0.8, 0.8, 0.7]
      C: [0.8, 0.8, 0.7]
      Z: [0.8, 0.8, 0.7]
      Y: [0.8, 0.8, 0.7]
  scenarios:
    equal: {g1: {}, g2: {}}
    means: {g1: {means: {H: -1, Y: -1}}, g2: {}}
    weaker: {g1: {paths: {H -> Y: 0.3}}, g2: {}}
    # No null: here MICOM should reject.
    measured_otherwise: {g1: {loadings: {H: [0.85, 0.8, 0.1]}}, g2: {}}

bootstrap: {samples: 199, intervals: [percentile, bca, jackknife]}
permutation: {samples: 99}
tests: [micom, jackknife, permutation]
adjust: none
