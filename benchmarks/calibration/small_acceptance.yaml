# Coverage with 65 rows: a technology acceptance model, with reliable scales and a single item.

model:
  constructs:
    Ease: [e1, e2, e3, e4]
    Usefulness: [u1, u2, u3, u4]
    Intention: [i1, i2]
    Use: [use]
  paths:
    - Ease -> Usefulness
    - Ease, Usefulness -> Intention -> Use

simulation:
  runs: 2000
  sizes: [65]
  distributions: [normal, skewed]
  population:
    paths: {Ease -> Usefulness: 0.6, Ease -> Intention: 0.15, Usefulness -> Intention: 0.6, Intention -> Use: 0.4}
    loadings: {Ease: [0.9, 0.85, 0.85, 0.8], Usefulness: [0.9, 0.9, 0.85, 0.85], Intention: [0.92, 0.9]}

bootstrap: {samples: 299, intervals: [percentile, bca, jackknife]}
