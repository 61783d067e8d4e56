# Survey weights. The survey has none, so a rating from 1 to 7 stands in for them.
data:
  group: servicetype
  missing_codes: [-99]
  weight: attr_global
model:
  constructs:
    QUAL: {indicators: [qual_1, qual_2, qual_3, qual_4, qual_5, qual_6, qual_7, qual_8], mode: B}
    PERF: {indicators: [perf_1, perf_2, perf_3, perf_4, perf_5], mode: B}
    CSOR: {indicators: [csor_1, csor_2, csor_3, csor_4, csor_5], mode: B}
    ATTR: {indicators: [attr_1, attr_2, attr_3], mode: B}
    COMP: [comp_1, comp_2, comp_3]
    LIKE: [like_1, like_2, like_3]
    CUSA: [cusa]
    CUSL: [cusl_1, cusl_2, cusl_3]
  paths:
    - QUAL, PERF, CSOR, ATTR -> COMP, LIKE
    - COMP, LIKE -> CUSA, CUSL
    - CUSA -> CUSL
bootstrap: {samples: 0}
tests: []
