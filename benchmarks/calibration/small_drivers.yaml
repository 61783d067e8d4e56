# Coverage with 65 rows: collinear drivers of satisfaction, with uneven loadings and a path of 0.

model:
  constructs:
    Image: [im1, im2, im3, im4, im5]
    Quality: [q1, q2, q3]
    Value: {indicators: [v1, v2, v3], mode: B}
    Satisfaction: [s1, s2, s3]
    Loyalty: [l1, l2, l3]
  paths:
    - Image, Quality, Value -> Satisfaction -> Loyalty

simulation:
  runs: 2000
  sizes: [65]
  distributions: [normal, skewed]
  population:
    paths: {Quality -> Satisfaction: 0.5, Value -> Satisfaction: 0.3, Satisfaction -> Loyalty: 0.65}
    correlations: {"Image, Quality": 0.7, "Image, Value": 0.5, "Quality, Value": 0.6}
    loadings:
      Image: [0.85, 0.75, 0.7, 0.6, 0.5]
      Quality: [0.85, 0.8, 0.6]
      Satisfaction: [0.85, 0.85, 0.75]
      Loyalty: [0.9, 0.7, 0.5]
    weights: {Value: [0.6, 0.4, 0.3]}
    indicator_correlations: {Value: [0.4, 0.2, 0.3]}

bootstrap: {samples: 299, intervals: [percentile, bca, jackknife]}
