#!/usr/bin/env bash
# A user's scheduling policy, StarPU's variables, and its calibrated models.
# shellcheck source=tests/system/lib.sh
source "$top_srcdir/tests/system/lib.sh"
plugins=$top_builddir/tests/system/.libs
policy=$plugins/watching_policy.so
model=(--solver sleep --dim 2 --level 7 --truncation 2 --recovery resubmit --param update-time=5e-7)

run 1 "${model[@]}" --scheduler "$policy"
holds '.scheduler == "watching" and .error_max < 1e-14'
"$FTCT" scheme --json "${model[@]}" |
    jq -r '.grids | to_entries[] | "task block \(.value.level | map(tostring) | join(",")) grid \(.key) round \(1, 2)"' |
    sort >wanted
grep '^task block' err.txt | cut -d' ' -f1-7 | sort | diff - wanted || fail "the policy saw other blocks"
grep -q '^task accumulate .* grid -1 round 1 priority [1-9]' err.txt || fail "no sum: $(cat err.txt)"
awk '$2 == "block" && $7 == 2 && !($11 >= 5e-7 * 32 * 64) { exit 1 }' err.txt ||
    fail "the predictions did not learn: $(cat err.txt)"

STARPU_SCHED_LIB=$policy STARPU_SCHED=watching run 2 "${model[@]}" --lose 1:3,4
holds '.scheduler == "watching" and .resubmitted == 1 and .error_max < 1e-14'
STARPU_SCHED_LIB=$policy refused 'is not complete' run --scheduler unfinished
refused 'cannot load the scheduler' run --scheduler ./missing.so
refused 'has no scheduling policy' run --scheduler "$plugins/failing_solver.so"

# on_eight_cores VARIABLE=VALUE... -- ARGUMENT...
on_eight_cores() (
    while [[ $1 != -- ]]; do
        export "${1?}"
        shift
    done
    HWLOC_SYNTHETIC='package:1 core:8 pu:2' OMP_WAIT_POLICY=passive \
        run 1 "${small[@]}" --estimate-points 0 "${@:2}"
)
on_eight_cores STARPU_NCPU=1 --
holds '.workers == 1 and .cores == 1 and .notes == []'
on_eight_cores STARPU_NCPUS=3 STARPU_RESERVE_NCPU=1 -- --team-size 2
holds '.workers == 2 and .cores == 4 and .notes == []'
on_eight_cores STARPU_RESERVE_NCPU=7 STARPU_NTHREADS_PER_CORE=2 --
holds '.workers == 2 and .cores == 2 and .notes == []'
on_eight_cores STARPU_NCPU=3 STARPU_DISABLE_KERNELS=1 STARPU_LIMIT_MAX_SUBMITTED_TASKS=2 \
    STARPU_LIMIT_MIN_SUBMITTED_TASKS=1 -- --cores 2
holds '[.notes[] | split(" ")[0]] | sort ==
    ["STARPU_DISABLE_KERNELS", "STARPU_LIMIT_MAX_SUBMITTED_TASKS", "STARPU_NCPU"]'
near error_l1 0.07673209366 1e-9
STARPU_NCPU=many refused STARPU_NCPU run
STARPU_MIN_PRIO=-2 refused STARPU_MIN_PRIO run
STARPU_WORKERS_CPUID='0 x' refused 'give a list' run
STARPU_WORKERS_CPUID=0-1,30000 refused 'which this job lacks' run "${small[@]}"

# The model has as many cores as it is asked for.
HWLOC_SYNTHETIC='package:1 core:1 pu:1' run 1 "${model[@]}" --cores 4
holds '.workers == 4 and .cores == 4 and (.notes | length) == 1'

if (($(nproc) >= 2)); then
    logging=(--solver "$plugins/failing_solver.so" --steps 8 --lmin '2,2' --lmax '5,5' --param log=log)
    places() {
        rm -f log
        run 1 "${logging[@]}"
        grep ^cores log | cut -d' ' -f4- | sort -u
    }
    first=$(STARPU_NCPU=2 STARPU_WORKERS_CPUID=0 places | tail -n +2)
    second=$(STARPU_NCPU=2 STARPU_WORKERS_CPUID=1 places | tail -n +2)
    [[ $first =~ ^1\ [0-9]+$ && $second =~ ^1\ [0-9]+$ && $first != "$second" ]] ||
        fail "the workers were on '$first' and '$second'"
    [[ $(STARPU_WORKERS_NOBIND=1 places | tail -n +2) != 1\ * ]] || fail "the workers were bound"
fi

# Calibration adds to the models in the user's directory, and survives one that is cut.
samples() { awk '/^[0-9a-f]+\t/ && NF == 8 { n += $8 } END { print n + 0 }' "$blocks"; }
export STARPU_PERF_MODEL_DIR=$work/new/models STARPU_HISTORY_MAX_ERROR=100000000
STARPU_CALIBRATE=1 run 2 "${model[@]}" --combinations 8 --scheduler dmda
blocks=$(echo new/models/codelets/*/ftct_block.*)
before=$(samples)
STARPU_CALIBRATE=1 run 1 "${model[@]}" --combinations 8
((before > 0 && $(samples) == before + 8 * $(figure grids))) || fail "$before, and then: $(cat "$blocks")"
display=$(sed -nE 's|.*-isystem ([^ ]*)/include/starpu/.*|\1/bin/starpu_perfmodel_display|p' <<<"$STARPU_FLAGS")
if [[ -x $display ]]; then
    "$display" -s ftct_block >shown.txt 2>&1 || fail "$(cat shown.txt)"
    grep -qE '^[0-9a-f]{8}\s+1024\s' shown.txt || fail "no blocks of 128 points are in: $(cat shown.txt)"
fi
truncate -s 300 "$blocks"
run 1 "${model[@]}" --scheduler dmda
holds 'any(.notes[]; contains("is not whole")) and .error_max < 1e-14'
STARPU_CALIBRATE=1 STARPU_PERF_MODEL_DIR=/proc/none refused 'cannot keep calibrated models' run
