# Weights that are spread differently in the groups. `make calibration` also runs it with the design ignored.

model:
  constructs:
    X: [x1, x2, x3]
    Z: [z1, z2, z3]
    Y: [y1, y2, y3]
  paths:
    - X, Z -> Y

simulation:
  runs: 2000
  sizes: [[200, 400]]
  population:
    paths: {X -> Y: 0.35, Z -> Y: 0.5}
    loadings: {X: [0.85, 0.8, 0.8], Z: [0.85, 0.8, 0.8], Y: [0.85, 0.8, 0.8]}
  scenarios:
    spread: {g1: {weight_spread: 0.8}, g2: {weight_spread: 0.2}}
    oversampled: {g1: {oversampling: 1.5}, g2: {weight_spread: 0.5}}

bootstrap: {samples: 199, intervals: []}
permutation: {samples: 99}
tests: all
adjust: none
