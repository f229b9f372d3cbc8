cores: all
scheduler: greedy
rerun-incomplete: true
show-failed-logs: true
nolock: true # rules/common.smk takes a lock that a killed run does not leave behind
