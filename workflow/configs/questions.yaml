# Which pairs to ask next, with recorded answers replayed: make run CONFIG=questions
# At each budget, random pairs reach about a third to two thirds of the AMI of all the pairs.
version: 1

experiments:
  - &chosen
    name: asking
    design: asking
    seeds: 3
    count: auto
    method: [next-pairs, uncertain-pairs]
    dataset: oracle-8
    questions: 3500
  - {<<: *chosen, dataset: oracle-20, questions: 9000}
  - {<<: *chosen, dataset: oracle-50, questions: 15000}
  - {<<: *chosen, dataset: dogs3-triples, questions: 6000}
  - {<<: *chosen, dataset: birds20-full, questions: 2500}
  - {<<: *chosen, dataset: dogs5, questions: 7000}
  - {<<: *chosen, dataset: allsports, questions: 1000}
  - {<<: *chosen, dataset: scenes-random, questions: 400}
  - {<<: *chosen, dataset: accents, questions: 300}
  - {<<: *chosen, dataset: word-ausspannen, questions: 400}

  # Twice the budget. Random pairs learn nothing from a round, so four are enough for their curve.
  - &random
    <<: *chosen
    method: random-pairs
    rounds: 4
    questions: 7000
  - {<<: *random, dataset: oracle-20, questions: 18000}
  - {<<: *random, dataset: oracle-50, questions: 30000}
  - {<<: *random, dataset: dogs3-triples, questions: 12000}
  - {<<: *random, dataset: birds20-full, questions: 5000}
  - {<<: *random, dataset: dogs5, questions: 14000}
  - {<<: *random, dataset: allsports, questions: 2000}
  - {<<: *random, dataset: scenes-random, questions: 800}
  - {<<: *random, dataset: accents, questions: 600}
  - {<<: *random, dataset: word-ausspannen, questions: 800}

  # All the pairs, with one answer each.
  - <<: *random
    dataset: [
      oracle-8, oracle-20, oracle-50, dogs3-triples, birds20-full, dogs5, allsports,
      scenes-random, accents, word-ausspannen,
    ]
    questions: 100000
    rounds: 1
