# One machine. `masked-symnmf benchmark` uses this profile unless it is given another.
cores: all
scheduler: greedy  # the default solves an integer program for each decision
