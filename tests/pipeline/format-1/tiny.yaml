experiments:
  - {name: a, dataset: karate, rate: 0.3, seeds: 2, method: [hals, spectral], lam: 1, max_iter: 5, curves: true}
