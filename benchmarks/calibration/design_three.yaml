# The tests across three groups. `make calibration` also runs it with the design ignored.

model:
  constructs:
    X: [x1, x2, x3]
    Z: [z1, z2, z3]
    Y: [y1, y2, y3]
  paths:
    - X, Z -> Y

simulation:
  runs: 2000
  sizes: [[300, 240, 180]]
  population:
    paths: {X -> Y: 0.35, Z -> Y: 0.5}
    loadings: {X: [0.85, 0.8, 0.8], Z: [0.85, 0.8, 0.8], Y: [0.85, 0.8, 0.8]}
  scenarios:
    panel: {g1: {stability: 0.8}, g2: {stability: 0.8}, g3: {stability: 0.8}}
    teams: {g1: {team_size: [4, 8], icc: 0.3}, g2: {team_size: [4, 8], icc: 0.3}, g3: {team_size: [2, 6], icc: 0.3}}
    weights: {g1: {weight_spread: 0.2}, g2: {oversampling: 1.5}, g3: {weight_spread: 0.8}}

bootstrap: {samples: 0, intervals: []}
permutation: {samples: 99}
tests: [distance, omnibus]
adjust: none
