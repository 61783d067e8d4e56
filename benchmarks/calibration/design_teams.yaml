# Teams within the groups and across them. `make calibration` also runs it with the design ignored.

model:
  constructs:
    X: [x1, x2, x3]
    Z: [z1, z2, z3]
    Y: [y1, y2, y3]
  paths:
    - X, Z -> Y

simulation:
  runs: 2000
  sizes: [[240, 480]]
  population:
    paths: {X -> Y: 0.35, Z -> Y: 0.5}
    loadings: {X: [0.85, 0.8, 0.8], Z: [0.85, 0.8, 0.8], Y: [0.85, 0.8, 0.8]}
    team_size: [4, 12]
    icc: 0.3
  scenarios:
    within: {g1: {}, g2: {}}
    unlike: {g1: {team_size: [2, 4]}, g2: {team_size: [8, 16]}}
    across: {g1: {team_size: [2, 6], shared_teams: true}, g2: {team_size: [4, 12], shared_teams: true}}

bootstrap: {samples: 199, intervals: []}
permutation: {samples: 99}
tests: all
adjust: none
