#!/usr/bin/env bash
# Renders a config on a Slurm cluster: a job array of shards, and a merge that waits for them.
#
#     slurm-render.sh SHARDS FOLDER CONFIG [flags of render]
#
# FOLDER must be on a file system that all nodes share. Set the partition, the account and the time
# limit through sbatch's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
# CORES (default 1) is the number of cores of a task, and BASINS the program if it is not on the PATH.
# TASKS limits the tasks of an array, for an account that may submit only so many jobs.
set -euo pipefail

if (($# < 3)); then
    echo "usage: $0 SHARDS FOLDER CONFIG [flags of render]" >&2
    exit 2
fi
shards=$1 folder=$2 config=$3
shift 3
basins=${BASINS:-basins} cores=${CORES:-1}

"$basins" check "$config" >&2
mkdir -p "$folder/logs"

# submit NAME SCRIPT [flags of sbatch] prints the job's number.
submit() {
    local name=$1 script=$2
    shift 2
    printf '#!/usr/bin/env bash\n%s\n' "$script" |
        sbatch --parsable --requeue --job-name="$name" --cpus-per-task="$cores" \
            --open-mode=append --output="$folder/logs/$name-%a.log" "$@" | cut -d';' -f1
}

# The value of one of the cluster's limits, if it has it.
limit() {
    { scontrol show config 2>/dev/null || true; } | sed -n "s/.*$1 *= *\([0-9][0-9]*\).*/\1/p" | head -n 1
}

# An array's indices stay below MaxArraySize, which is 1001 by default. With more shards than that allows, each
# task renders several.
array_size=$(limit MaxArraySize)
array_tasks=$(limit max_array_tasks)
tasks=$shards
for most in $((${array_size:-1001} - 1)) "${array_tasks:-$shards}" "${TASKS:-$shards}"; do
    tasks=$((most < tasks ? most : tasks))
done
if ((tasks < 1)); then
    echo "$0: there must be a shard, and the cluster must allow job arrays" >&2
    exit 2
fi

render="status=0
for ((shard = SLURM_ARRAY_TASK_ID; shard <= $shards; shard += $tasks)); do
    $(printf '%q ' "$basins" render "$config" --out "$folder" --threads "$cores" "$@")--shard \$shard/$shards || status=\$?
done
exit \$status"

first=$(submit shards "$render" --array="1-$tasks")
# The second round takes up tasks that failed, and any pass that new solutions call for. Mostly it has nothing to do.
second=$(submit shards "$render" --array="1-$tasks" --dependency="afterany:$first")
# The merge runs even after a failure, so that its log names the shards that are missing.
merge=$(submit merge "exec $(printf '%q ' "$basins" merge "$folder" --threads "$cores")" \
    --dependency="afterany:$second" --output="$folder/logs/merge.log")
echo "Submitted the arrays $first and $second, and the merge $merge"
