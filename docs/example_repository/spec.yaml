# The Makefile gives each file in data/ with --data. Those files are simulated.
data:
  group: country

model:
  constructs:
    Services: [serv1, serv2, serv3]
    Products: [prod1, prod2, prod3, prod4, prod5]
    Prices: [price1, price2, price3]
    Loyalty: [loy1, loy2, loy3]
  paths:
    - Services, Products, Prices -> Loyalty

bootstrap: {samples: 2000}
permutation: {samples: 999}
tests: [micom, distance, jackknife]

checks:
  - name: every group has 50 usable rows
    table: quality
    where: {measure: n}
    require: value >= 50
  - name: composites are comparable
    table: invariance
    where: {measure: compositional}
    require: verdict != none
    severity: warning
