# Every figure and table of the paper: make run CONFIG=paper
version: 1

experiments:
  # Figures 1 and 2. Each size has its densities around its own transition.
  - &recovery
    name: figure-1
    dataset: low-rank
    size: 100
    rank: 5
    density: [0.1, 0.13, 0.15, 0.17, 0.19, 0.22, 0.3]
    seeds: 20
    method: hals
    lam: 1
    init: random
    tol: 1.0e-6
    max_iter: 1000
  - {<<: *recovery, size: 200, density: [0.05, 0.065, 0.075, 0.085, 0.1, 0.12, 0.15]}
  - {<<: *recovery, size: 400, density: [0.025, 0.033, 0.038, 0.044, 0.05, 0.06, 0.08]}
  - {<<: *recovery, size: 800, density: [0.014, 0.018, 0.021, 0.024, 0.028, 0.04]}

  - <<: *recovery
    name: figure-3
    size: 200
    density: 0.7
    rank: [5, 20, 30, 40, 50]
    max_iter: 1000

  - <<: *recovery
    name: noise
    size: 200
    density: [1, 0.7, 0.3]
    noise: [0, 0.01, 0.05, 0.1, 0.2]
    seeds: 5

  - <<: *recovery
    name: figure-4
    density: [1, 0.7]
    noise: [0, 0.1]
    lam: [0.001, 0.01, 0.1, 1, 10, 50, 1000, bound]
    seeds: 5
    tol: 0
    max_iter: 2000
    curves: true

  # Email-Eu-core as A + Aᵀ, with the paper's stopping rule and a cap on iterations.
  - &email
    name: table-1
    dataset: email-eu-core-paper
    design: paper
    rate: 0.6
    seeds: 5
    method: [hals, mu, pgd]
    masked: [true, false]
    lam: 1
    stop: paper
    max_iter: 500
    curves: true

  # Table 2 and Figures 5 and 6. α = 1 was fixed beforehand, not tuned.
  - &rates
    <<: *email
    name: figure-5
    design: [paper, uniform]
    rate: [0, 0.2, 0.4, 0.6, 0.8]
    method: hals
    curves: false
  - {<<: *rates, name: figure-6, alpha: 1}

  # What the paper derives and never measures.
  - &model
    <<: *email
    name: models
    method: hals
    masked: true
    curves: false
    beta: 1
  - {<<: *model, beta: 0, gamma: 0.1}
  - {<<: *model, beta: 0, method: anls, max_iter: 200}
  - {<<: *model, method: symmetric-mu, beta: [0, 1]}
  - {<<: *model, method: symmetric-mu, beta: 0, alpha: 1}
  - {<<: *model, method: symmetric-mu, beta: 0, gamma: 0.1}

  # Parameters chosen on the labels, and without them.
  - <<: *model
    name: tuning
    beta: 0
    lam: [1, 5]
    alpha: [0, 1, 5, 20]
    max_iter: 300
    holdout: [0, 0.1]
