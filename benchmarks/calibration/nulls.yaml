# The ways in which real groups differ while the tested thing does not: `make calibration`.

model:
  constructs:
    X: [x1, x2, x3]
    Z: [z1, z2, z3, z4]
    Y: [y1, y2, y3]
  paths:
    - X, Z -> Y

simulation:
  runs: 2000
  sizes: [100, [60, 300]]
  distributions: [normal, skewed]
  population:
    # X and Z are uncorrelated, so a change in one path leaves the other's population value alone.
    paths: {X -> Y: 0.3, Z -> Y: 0.5}
    loadings: {X: [0.8, 0.8, 0.7], Z: [0.8, 0.8, 0.7, 0.7], Y: [0.8, 0.8, 0.7]}
  scenarios:
    equal: {g1: {}, g2: {}}
    means: {g1: {means: {X: -1, Y: -1}}, g2: {}}
    weaker: {g1: {paths: {Z -> Y: 0.2}}, g2: {}}
    # At exactly 0, Z would have no weights in the population. No sample can tell 0.001 from it.
    absent: {g1: {paths: {Z -> Y: 0.001}}, g2: {}}
    absent_in_both: {g1: {paths: {Z -> Y: 0.001}}, g2: {paths: {Z -> Y: 0.001}}}
    opposite: {g1: {paths: {Z -> Y: -0.5}}, g2: {}}
    # No null: here MICOM should reject.
    measured_otherwise: {g1: {loadings: {Z: [0.8, 0.8, 0.7, 0.2]}}, g2: {}}

bootstrap: {samples: 0}
permutation: {samples: 99}
compare: [path, loading, weight, r2]
tests: [micom, jackknife, permutation]
adjust: none
