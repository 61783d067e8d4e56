# The bootstrap tests of pairs.yaml on five times the runs, as their rates lie near 6%.

model:
  constructs:
    X: [x1, x2, x3]
    Z: [z1, z2, z3]
    Y: [y1, y2, y3]
  paths:
    - X, Z -> Y

simulation:
  runs: 10000
  sizes: [100, [60, 300]]
  population:
    paths: {X -> Y: 0.3, Z -> Y: 0.8}
    loadings: {X: [0.9, 0.85, 0.85], Z: [0.9, 0.85, 0.85], Y: [0.9, 0.85, 0.85]}
  scenarios:
    equal: {g1: {}, g2: {}}

bootstrap: {samples: 499, intervals: []}
tests: [parametric, welch, henseler]
