# One machine. `masked-symnmf benchmark` uses this profile unless it is given another.
cores: all
