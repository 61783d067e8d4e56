data: {file: ratio_effect.csv, group: g}
model:
  constructs: {X: [x1, x2, x3], M: [m1, m2, m3], Y: [y1, y2, y3]}
  paths: [X -> M -> Y, X -> Y]
effects: {share: "indirect(X, Y) / total(X, Y)"}
compare: [custom]
tests: [henseler]
