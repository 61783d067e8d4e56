data: {file: opposite_paths.csv, group: grp}
model:
  constructs:
    X:
      indicators: [x1, x2, x3, x4, x5, x6]
      mode: B
    Y: [y1, y2, y3, y4, y5, y6]
  paths: [X -> Y]
bootstrap: {samples: 300}
permutation: {samples: 300}
