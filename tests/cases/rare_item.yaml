data: {file: rare_item.csv, group: grp}
model:
  constructs:
    X: [x1, x2, x3]
    M: [m1, m2, m3]
    Y: [y1, y2, y3]
    Award: [award]
  paths: [X -> M, 'X, M -> Y', Award -> Y]
bootstrap: {samples: 300}
permutation: {samples: 300}
