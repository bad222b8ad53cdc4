# Contacts day by day, with moves planted and people removed: make run CONFIG=waves
version: 1

experiments:
  - &still
    name: waves
    dataset: [primary-school, highschool-2012, highschool-2013, workplace-2013, meetings]
    design: absent
    seeds: 3
    count: auto
    method: [find-waves, find-each-wave, find-communities, leiden-each-wave, leiden]
  - &moving {<<: *still, design: moves, rate: [0, 0.3333]}

  # The report keeps the coupling that scores best on the labels, for each study and case.
  - <<: *still
    method: leiden-temporal
    params: &couplings {coupling: [0.02, 0.1, 0.25, 0.5, 1, 2], log_weights: [false, true]}
  - {<<: *moving, method: leiden-temporal, params: *couplings}
