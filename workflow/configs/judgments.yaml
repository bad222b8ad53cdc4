# Grouping items from answers to "are these two the same?": make run CONFIG=judgments
version: 1

experiments:
  # graph-tool-measured needs --sdm conda.
  - &chosen
    name: groups
    dataset: &real [
      dogs3-pairs, dogs3-triples, dogs3-quads, birds20, birds20-full, dogs5, allsports,
      scenes-random, scenes-chosen, accents,
      word-Abgesang, word-Armenhaus, word-Eintagsfliege, word-Ohrwurm,
      word-Schmiere, word-abdecken, word-ausspannen, word-packen,
    ]
    design: given
    seeds: 3
    count: auto
    method: [find-judgments, find-communities, correlation, dawid-skene, components, graph-tool-measured]

  - <<: *chosen
    dataset: [duplicates, duplicates-3]
    method: [find-judgments, find-communities, correlation, dawid-skene, components]

  # The paper's solver cannot choose the count, so it meets ours with the true one.
  - name: groups
    dataset: *real
    design: given
    seeds: 3
    method: [find-judgments, find-communities, hals]
    lam: 1
    max_iter: 500

  - <<: *chosen
    name: calibration
    method: find-judgments
    holdout: 0.2
