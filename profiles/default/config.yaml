# Snakemake applies this to every run of the Snakefile, whichever other profile is in use.

# The workflow has a lock of its own, which ends with its process. Snakemake's would outlive a killed
# run, and on release it removes the locks of every other workflow in the folder.
nolock: true
rerun-incomplete: true  # jobs skip the fits that are stored, so this costs nothing
max-checksum-file-size: 1GB  # judge inputs by their content, not their dates
scheduler: greedy  # the default solves an integer program for each decision
