# The Monte Carlo study of Klesel, Schuberth, Henseler and Niehaves (2019), section 4: `make klesel`.
#
# The population is a STAND-IN. The weights and the scenarios are the paper's (Table II); the other
# paths and the correlations within blocks are our choice. docs/klesel.md says why.

model:
  constructs:
    C1: {indicators: [x11, x12, x13], mode: B}
    C2: {indicators: [x21, x22, x23], mode: B}
    C3: {indicators: [x31, x32, x33], mode: B}
    C4: {indicators: [x41, x42, x43], mode: B}
  paths:
    - C1 -> C2, C3, C4
    - C2 -> C3, C4
    - C3 -> C4

simulation:
  runs: 300
  sizes: [100, 200, 300, 400, 500]
  distributions: [normal, scaled]
  population:
    paths: {C1 -> C2: 0.3, C1 -> C3: 0.3, C1 -> C4: 0, C2 -> C3: 0.3, C2 -> C4: 0.3, C3 -> C4: 0.3}
    weights: {C1: &weights [0.3, 0.5, 0.6], C2: *weights, C3: *weights, C4: *weights}
    indicator_correlations: {C1: &within [0.2, 0.0, 0.4], C2: *within, C3: *within, C4: *within}
  scenarios:
    homogeneity: {g1: {}, g2: {}, g3: {}}
    small_structural:
      g1: {}
      g2: {paths: {C1 -> C4: 0.1}}
      g3: {paths: {C1 -> C4: 0.2}}
    moderate_structural:
      g1: {}
      g2: {paths: {C1 -> C4: 0.2}}
      g3: {paths: {C1 -> C4: 0.4}}
    weights:
      g1: {weights: {C1: [0.6, 0.5, 0.3]}}
      g2: {weights: {C1: [0.8, 0.3, 0.3]}}
      g3: {weights: {C1: [0.38, 0.38, 0.66]}}
    structural_and_weights:
      g1: {weights: {C1: [0.6, 0.5, 0.3]}}
      g2: {weights: {C1: [0.8, 0.3, 0.3]}, paths: {C1 -> C4: 0.1}}
      g3: {weights: {C1: [0.38, 0.38, 0.66]}, paths: {C1 -> C4: 0.2}}

bootstrap: {samples: 0}
permutation: {samples: 499}
tests: [distance, permutation]  # the second gives the paper's repeated comparisons of paths
adjust: none
