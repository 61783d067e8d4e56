# The bootstrap tests of holm.yaml on five times the runs, as their rates lie near 6%.

model:
  constructs:
    Services: [serv1, serv2, serv3]
    Products: [prod1, prod2, prod3, prod4, prod5]
    Prices: [price1, price2, price3]
    Loyalty: [loy1, loy2, loy3]
  paths:
    - Services, Products, Prices -> Loyalty

simulation:
  runs: 10000
  sizes: [[65, 115, 170]]
  distributions: [likert]
  population:
    paths: {Services -> Loyalty: 0.2, Products -> Loyalty: 0.3, Prices -> Loyalty: 0.4}
    correlations: {"Services, Products": 0.5, "Services, Prices": 0.5, "Products, Prices": 0.5}
    loadings:
      Services: [0.8, 0.8, 0.7]
      Products: [0.8, 0.8, 0.8, 0.7, 0.7]
      Prices: [0.8, 0.8, 0.7]
      Loyalty: [0.8, 0.8, 0.8]
  scenarios:
    equal: {g1: {}, g2: {}, g3: {}}

bootstrap: {samples: 999, intervals: []}
tests: [parametric, welch, henseler]
adjust: holm
