data: {file: data.csv, group: country, groups: [UK, France]}
model:
  constructs:
    Products: [prod1, prod2]
    Prices: {indicators: [price1, price2], mode: B}
    Loyalty: [loy1, loy2]
  paths: [Products -> Prices, "Products, Prices -> Loyalty"]
  sign: construct
bootstrap: {samples: 99, intervals: [percentile]}
permutation: {samples: 99}
