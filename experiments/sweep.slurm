#!/bin/sh
# One shard of a sweep for each task of a Slurm job array:
#
#   job=$(sbatch --parsable experiments/sweep.slurm EXPERIMENT.ini runs.db)
#   sbatch --dependency=afterany:$job --wrap 'certmin merge --db runs.db runs.shard-*.db'
#
# Task I of N writes runs.shard-I-of-N.db. Submit the same array again to resume. Options given to
# sbatch override those below, and CERTMIN names the command if it is not in PATH.
#
#SBATCH --job-name=certmin
#SBATCH --array=1-8
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --time=1:00:00
#SBATCH --output=certmin-%A-%a.log
set -eu
if [ $# -lt 2 ]; then
  echo "usage: sbatch sweep.slurm EXPERIMENT.ini DATABASE [OPTION...]" >&2
  exit 2
fi
experiment=$1 database=$2
shift 2
exec "${CERTMIN:-certmin}" sweep "$experiment" --db "$database" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@"
