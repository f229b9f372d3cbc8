# ./reproduce --profile workflow/profiles/slurm
# Simulations ask for memory and time by their size (study/batches.py), and more on each retry.
executor: slurm
jobs: 100
retries: 2
latency-wait: 60
scheduler: greedy
rerun-incomplete: true
show-failed-logs: true
nolock: true
default-resources:
  mem_mb: 2000
  runtime: 15
  # slurm_partition: yours
  # slurm_account: yours
