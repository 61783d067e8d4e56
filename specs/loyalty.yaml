# What drives customers' loyalty, and does it differ between three countries? The data is SIMULATED.
# This is the analysis that we recommend. Only data.file and model are required.

data:
  file: ../sample_data/loyalty.csv  # relative to this spec
  group: country
  groups: [Germany, UK, France]  # their order; a difference is the earlier minus the later

model:
  constructs:  # a plain list is Mode A; for Mode B write {indicators: [...], mode: B}
    Services: [serv1, serv2, serv3]
    Products: [prod1, prod2, prod3, prod4, prod5]
    Prices: [price1, price2, price3]
    Loyalty: [loy1, loy2, loy3]
  paths:
    - Services, Products, Prices -> Loyalty

hypotheses:  # what the study predicts; all other results are exploratory
  H1: {effect: Services -> Loyalty, expect: positive}  # on all rows
  H2: {effect: Prices -> Loyalty, expect: UK > Germany}
  H3: {effect: Services -> Loyalty, expect: differs}  # in any pair of countries

seed: 1
pooled: true  # all rows as one more column
assess: [htmt]  # discriminant validity, with its upper limit

bootstrap:
  samples: 2000  # per group
  intervals: [bca, shi, jackknife]
  inner_samples: 300  # the double bootstrap of Shi (1992), which takes most of the run's time

tests:
  - micom  # is each construct measured alike?
  - distance  # does the whole model differ?
  - omnibus  # does a path differ across all groups?
  - jackknife  # in which pairs, and by how much?
equivalence: 0.2  # the smallest difference that matters
