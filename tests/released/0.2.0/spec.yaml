data: {file: data.csv, group: g}
model:
  constructs:
    X: {indicators: [x1, x2, x3], mode: sum}
    Member: [member]
    M: [m1, m2]
    Y: [y1, y2, y3]
  paths: [X -> M, "X, M, Member, M * Member -> Y"]
bootstrap: {samples: 99, intervals: [percentile]}
permutation: {samples: 199}
assess: [htmt]
