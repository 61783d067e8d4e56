# The papers' own variants, on the very same simulated data as coverage.yaml.

model:
  constructs:
    X: [x1, x2, x3]
    M: [m1, m2, m3]
    Y: [y1, y2, y3]
  paths:
    - X -> M -> Y
    - X -> Y

simulation:
  runs: 1000
  sizes: [65, 250]
  population:
    paths: {X -> M: 0.5, M -> Y: 0.4, X -> Y: 0.3}
    loadings: {X: [0.8, 0.8, 0.7], M: [0.8, 0.8, 0.7], Y: [0.8, 0.8, 0.7]}

bootstrap:
  samples: 499
  inner_samples: 160
  intervals: [bca, shi]
  acceleration: bootstrap
  shi: published
