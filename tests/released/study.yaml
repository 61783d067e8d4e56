model:
  constructs: {X: [x1, x2], Y: [y1, y2]}
  paths: [X -> Y]
simulation:
  runs: 5
  sizes: [60]
  distributions: [likert]
  population: {paths: {X -> Y: 0.6}, loadings: {X: [0.9, 0.8], Y: [0.9, 0.8]}}
  scenarios: {different: {a: {}, b: {paths: {X -> Y: 0.4}}}}
bootstrap: {samples: 49, intervals: [percentile]}
permutation: {samples: 39}
