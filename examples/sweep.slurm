#!/bin/bash
# One sweep as a Slurm job array, and a merge when every task has ended:
#
#   array=$(sbatch --parsable sweep.slurm Cogentco.gml results)
#   sbatch --dependency=afterany:$array --wrap 'switchover sweep merge results --out results'
#
# The results folder must be on a file system that the nodes share. A task that is requeued, or an array that is
# submitted again, does only the failures that are not there yet.
#SBATCH --job-name=switchover-sweep
#SBATCH --array=1-16
#SBATCH --cpus-per-task=4
#SBATCH --mem=8G
#SBATCH --time=01:00:00
#SBATCH --requeue
set -euo pipefail

# To run some tasks again with --array=3,7, keep this number.
shards=16

exec switchover sweep "$1" --out "$2" --doubles 1000 \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "$SLURM_CPUS_PER_TASK"
