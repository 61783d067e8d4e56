data: {file: studentized_seed.csv, group: g}
model:
  constructs: {X: [x1, x2, x3], Y: [y1, y2, y3]}
  paths: [X -> Y]
bootstrap: {samples: 0}
tests: [studentized]
