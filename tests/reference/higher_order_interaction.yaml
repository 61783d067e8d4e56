# A higher-order construct whose path is moderated.
data:
  group: servicetype
  missing_codes: [-99]
model:
  constructs:
    COMP: [comp_1, comp_2, comp_3]
    LIKE: [like_1, like_2, like_3]
    CUSA: [cusa]
    CUSL: [cusl_1, cusl_2, cusl_3]
    SC: [switch_1, switch_2, switch_3, switch_4]
    REPU: {constructs: [COMP, LIKE]}
  paths:
    - REPU, SC, REPU * SC -> CUSA
    - REPU, CUSA -> CUSL
bootstrap: {samples: 0}
tests: []
