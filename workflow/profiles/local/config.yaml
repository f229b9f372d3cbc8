cores: all
scheduler: greedy
# Snakemake looks over the waiting jobs once a timespan for each job that it has run. At its default
# of one second, that would take a good part of a core.
max-jobs-per-timespan: 300/3s
rerun-incomplete: true
show-failed-logs: true
nolock: true # rules/common.smk takes a lock that a killed run does not leave behind
