# Two waves of the same respondents, without and with drop-outs. `make calibration` also runs it with the design ignored.

model:
  constructs:
    X: [x1, x2, x3]
    Z: [z1, z2, z3]
    Y: [y1, y2, y3]
  paths:
    - X, Z -> Y

simulation:
  runs: 2000
  sizes: [200, [200, 130]]
  population:
    paths: {X -> Y: 0.35, Z -> Y: 0.5}
    loadings: {X: [0.85, 0.8, 0.8], Z: [0.85, 0.8, 0.8], Y: [0.85, 0.8, 0.8]}
    stability: 0.8
  scenarios:
    equal: {g1: {}, g2: {}}
    different: {g1: {}, g2: {paths: {X -> Y: 0.5}}}

bootstrap: {samples: 0, intervals: []}
permutation: {samples: 99}
tests: all
adjust: none
