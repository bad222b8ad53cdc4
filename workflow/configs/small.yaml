# Seconds of work on embedded data, to try an installation or a cluster.
version: 1

experiments:
  - name: rates
    dataset: karate
    rate: [0.2, 0.5]
    seeds: 2
    method: [hals, mu]
    masked: [true, false]
    lam: 1
    max_iter: 50
    curves: true

  - name: rates
    dataset: karate
    rate: [0.2, 0.5]
    seeds: 2
    method: [find-communities, leiden, spectral]

  - name: recovery
    dataset: low-rank
    size: 30
    rank: 2
    density: [0.2, 0.8]
    seeds: 2
    method: hals
    lam: 1
    max_iter: 200
