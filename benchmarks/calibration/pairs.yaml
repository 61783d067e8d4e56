# False alarms and power of every test of two groups: `make calibration`.

model:
  constructs:
    X: [x1, x2, x3]
    Z: [z1, z2, z3]
    Y: [y1, y2, y3]
  paths:
    - X, Z -> Y

simulation:
  runs: 2000
  sizes: [100, [60, 300]]
  population:
    # X and Z are uncorrelated, so a change in one path leaves the other's population value alone.
    paths: {X -> Y: 0.3, Z -> Y: 0.8}
    loadings: {X: [0.9, 0.85, 0.85], Z: [0.9, 0.85, 0.85], Y: [0.9, 0.85, 0.85]}
  scenarios:
    equal: {g1: {}, g2: {}}
    # X -> Y is the same in both groups, but much less of Y is explained in the first.
    noisier: {g1: {paths: {Z -> Y: 0.3}}, g2: {}}
    different: {g1: {paths: {X -> Y: 0.55}}, g2: {}}

bootstrap: {samples: 499, intervals: [percentile]}
permutation: {samples: 199}
tests: all
