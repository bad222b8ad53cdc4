# What each part of find_communities is worth on the real networks: make run CONFIG=ablation
version: 1

experiments:
  - name: ablation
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
    method:
      - find-communities
      - find-communities/no-mask
      - find-communities/no-degree-correction
      - find-communities/no-multilevel
      - find-communities/no-resolution
      - find-communities/no-triangles
      - find-communities/no-consensus
      - find-communities/no-sampling
