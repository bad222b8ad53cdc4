# Networks that are really incomplete, and complete ones beside them: make run CONFIG=real
version: 1

experiments:
  # The paper's solver and the recommended method, each with its mask and without.
  - &ours
    name: communities
    dataset: [
      dogs3-pairs, dogs3-triples, dogs3-quads, birds20,
      village-30, village-32, village-40, village-42, village-46, village-48,
      village-50, village-52, village-54, village-60, village-62, village-68,
      school-7, school-10, school-12, school-16, school-21, school-22, school-29, school-35,
      opencell, hein, bioplex,
      dolphins, wiki, lastfm-asia, pubmed, reed98, amherst41, twitter-football, twitter-rugby, citeseer,
    ]
    design: given
    seeds: 3
    count: [known, auto]
    method: [find-communities, hals]
    masked: [true, false]
    lam: 1
    max_iter: 500

  # Each baseline with the count given or chosen, as it allows. graph-tool needs --sdm conda.
  - <<: *ours
    method: [leiden, leiden-tuned, infomap, spectral, nmf, imputation, graph-tool]
    params: {max_nodes: 5000}

  # Ranking a hidden fifth of the pairs. The two largest networks are left out: a coin for each of
  # their pairs would take longer than all the rest.
  - name: missing-edges
    dataset: [
      dogs3-pairs, dogs3-triples, dogs3-quads, birds20,
      village-30, village-32, village-40, village-42, village-46, village-48,
      village-50, village-52, village-54, village-60, village-62, village-68,
      school-7, school-10, school-12, school-16, school-21, school-22, school-29, school-35,
      opencell, hein, bioplex,
      dolphins, wiki, reed98, amherst41, twitter-football, twitter-rugby, citeseer,
    ]
    design: uniform
    rate: 0.2
    seeds: 3
    count: auto
    method: [find-communities, resource-allocation, three-paths]
