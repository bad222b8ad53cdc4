# A Slurm cluster whose nodes share the working folder and the Python environment.
# The rules state their own threads, memory and run time, and ask for more on each retry.
executor: slurm
jobs: 100
local-cores: 2  # downloads, tables and the report, on the submitting host
retries: 2
keep-going: true
latency-wait: 60
