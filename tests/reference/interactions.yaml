# A moderated second path of a mediation, a quadratic term, and two controls.
data:
  group: servicetype
  missing_codes: [-99]
  categorical: [serviceprovider]
model:
  constructs:
    COMP: [comp_1, comp_2, comp_3]
    LIKE: [like_1, like_2, like_3]
    CUSA: [cusa]
    CUSL: [cusl_1, cusl_2, cusl_3]
    SC: [switch_1, switch_2, switch_3, switch_4]
  paths:
    - COMP, LIKE -> CUSA, CUSL
    - CUSA -> CUSL
    - SC, CUSA * SC -> CUSL
    - COMP * COMP -> CUSA
  controls: {CUSL: [serviceprovider, qual_global]}
bootstrap: {samples: 0}
tests: []
