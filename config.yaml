# The default run: a few minutes on two cores. docs/configuration.md describes every key.
version: 1

experiments:
  # The paper's Table 1, under the protocol that fits its numbers.
  - name: table1
    dataset: email-eu-core-paper
    design: paper
    rate: 0.6
    seeds: 4
    method: [hals, mu, pgd]
    masked: [true, false]
    lam: 1
    max_iter: 500
    curves: true

  # Masked beside zero-filled, and both beside the recommended method and Leiden.
  - &networks
    name: rates
    dataset: [email-eu-core, planted]
    design: uniform
    rate: [0, 0.6, 0.8]
    seeds: 3
    method: hals
    masked: [true, false]
    lam: 1
    max_iter: 500

  - <<: *networks
    method: [find-communities, leiden-tuned]
    masked: true

  # Uneven observation, where the mask matters most.
  - <<: *networks
    name: sites
    design: sites
    rate: 0.65

  - <<: *networks
    name: sites
    design: sites
    rate: 0.65
    method: [find-communities, leiden-tuned]
    masked: true

  # Pairs that were really never observed: crowd judgments, and a village survey.
  - name: real-masks
    dataset: [dogs3-triples, village-46]
    design: given
    seeds: 3
    method: [hals, find-communities, leiden-tuned]
    masked: [true, false]
    lam: 1
    max_iter: 500

  # Curves that need no download.
  - name: convergence
    dataset: planted
    rate: 0.6
    method: [hals, mu, pgd]
    masked: [true, false]
    lam: 1
    max_iter: 500
    curves: true

  - name: recovery
    dataset: low-rank
    size: [100, 200]
    rank: 5
    density: [0.05, 0.1, 0.15, 0.2, 0.3, 0.5]
    seeds: 4
    method: hals
    masked: [true, false]
    lam: 1
    tol: 1.0e-7
    max_iter: 1000
