# find_communities against what people use today: make run CONFIG=benchmark
version: 1

experiments:
  # Methods that are told the number of communities.
  - &given
    name: count-given
    dataset: &networks
      [email-eu-core, football, polbooks, polblogs, highschool-contacts, cora, lfr-0.3, lfr-0.5]
    design: uniform
    rate: [0, 0.4, 0.6, 0.8]
    seeds: 5
    method: [find-communities, leiden-tuned, spectral, nmf, imputation, hals]
    lam: 1
    max_iter: 500
  - {<<: *given, design: [surveyed, snowball, degree, edge-biased], rate: 0.6}
  - {<<: *given, design: sites, rate: 0.65}
  - {<<: *given, dataset: highschool-facebook, design: given, rate: 0}

  # Methods that choose it.
  - &chosen
    name: count-chosen
    dataset: *networks
    design: uniform
    rate: [0, 0.4, 0.6, 0.8]
    seeds: 5
    method: [find-communities, leiden, infomap]
    count: auto
  - {<<: *chosen, design: [surveyed, snowball, degree, edge-biased], rate: 0.6}
  - {<<: *chosen, design: sites, rate: 0.65}
  - {<<: *chosen, dataset: highschool-facebook, design: given, rate: 0}

  # The same method without its mask, to show what the mask itself is worth.
  - &zero-filled
    name: zero-filled
    dataset: *networks
    design: [uniform, surveyed, snowball, degree, edge-biased]
    rate: 0.6
    seeds: 5
    method: find-communities
    masked: false
  - {<<: *zero-filled, design: sites, rate: 0.65}
  - {<<: *zero-filled, dataset: highschool-facebook, design: given, rate: 0}

  - &uniform-ablation
    name: ablation
    dataset: [email-eu-core, football, polbooks, highschool-contacts, lfr-0.5]
    rate: 0.6
    seeds: 5
    method:
      - find-communities
      - find-communities/no-mask
      - find-communities/no-degree-correction
      - find-communities/no-multilevel
      - find-communities/no-resolution
      - find-communities/no-sampling
      - find-communities/no-consensus
  - &sites-ablation {<<: *uniform-ablation, design: sites, rate: 0.65}
  - {<<: *uniform-ablation, method: [find-communities, find-communities/no-resolution], count: auto}
  - {<<: *sites-ablation, method: [find-communities, find-communities/no-resolution], count: auto}

  - name: mask-as-evidence
    dataset: highschool-facebook
    design: given
    seeds: 5
    method: find-communities
    count: [known, auto]
    informative_mask: true

  - name: paper-protocol
    dataset: email-eu-core-paper
    design: paper
    rate: [0.2, 0.4, 0.6, 0.8]
    seeds: 5
    method: [find-communities, leiden-tuned]

  - name: no-communities
    dataset: random
    rate: [0, 0.6]
    seeds: 5
    method: [find-communities, leiden, infomap]
    count: auto
