# Whether stability foretells who stays, and the levels reach small groups: make run CONFIG=trust
version: 1

experiments:
  - name: stability
    dataset: [
      village-30, village-32, village-40, village-42, village-46, village-48,
      village-50, village-52, village-54, village-60, village-62, village-68,
      school-7, school-10, school-12, school-16, school-21, school-22, school-29, school-35,
      opencell, hein, bioplex,
    ]
    design: perturbed
    count: auto
    method: [find-communities, leiden]

  - &complexes
    name: complexes
    dataset: opencell-whole
    design: given
    seeds: 3
    count: auto
    method: [find-communities, infomap]

  - <<: *complexes
    method: leiden-cpm
    params: {resolution: [0.1, 0.2, 0.3, 0.4]}
