# What attributes and known members add: make run CONFIG=side
version: 1

experiments:
  - &attributes
    name: attributes
    dataset: [cora, citeseer, twitter-football, twitter-rugby]
    design: surveyed
    rate: [0, 0.6]
    seeds: 3
    method: find-communities
    params: {attributes: [null, given, shuffled]}

  - <<: *attributes
    method: smoothing
    params: {attributes: given}

  # The paper's graph term, on the observed edges and on the ties that the attributes give.
  - <<: *attributes
    method: gsymnmf
    params: {attributes: [null, given]}

  - &known
    name: known-members
    dataset: [
      dogs3-pairs, dogs3-triples, dogs3-quads, birds20,
      village-30, village-32, village-40, village-42, village-46, village-48,
      village-50, village-52, village-54, village-60, village-62, village-68,
      school-7, school-10, school-12, school-16, school-21, school-22, school-29, school-35,
      opencell, hein, bioplex,
      dolphins, wiki, lastfm-asia, pubmed, reed98, amherst41, twitter-football, twitter-rugby, citeseer,
    ]
    design: given
    seeds: 2
    count: [known, auto]
    method: find-communities
    params: {known_labels: [null, 0.1]}

  - <<: *known
    method: label-spreading
    params: {known_labels: 0.1, reach: [0.5, 0.9]}
