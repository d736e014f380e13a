# What scripts/nightly and scripts/bisect share: which solver is tracked, and how a checkout of it is
# built and measured. See docs/nightly.md.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd) || exit 2
# Cron's PATH has no cargo.
PATH=$PATH:${CARGO_HOME:-${HOME:-~}/.cargo}/bin
# In a hook of git, these would lead every command to the caller's repository.
unset GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE

fail() {
    echo "error: $*" >&2
    exit 2
}

[[ ! -d ${MULAB_REPOSITORY:-} ]] || MULAB_REPOSITORY=$(realpath -- "$MULAB_REPOSITORY")
repository=${MULAB_REPOSITORY:-$root}
[[ -z ${MULAB:-} ]] || MULAB=$(realpath -m -- "$MULAB")

tracks_another() { [[ -n ${MULAB_REPOSITORY:-} ]]; }
tracks_another || [[ -z ${MULAB_SOLVER:-}${MULAB_BUILD:-} ]] ||
    fail "MULAB_SOLVER and MULAB_BUILD need MULAB_REPOSITORY"

# build_mulab CHECKOUT COPY. The copy is one that no later build replaces.
build_mulab() (
    cd "$1" && cargo build --release --locked &&
        cp --remove-destination -- "${CARGO_TARGET_DIR:-target}/release/mulab" "$2"
)

# build_solver CHECKOUT, for another solver.
build_solver() (
    cd "$1" && bash -ec "${MULAB_BUILD:-}" </dev/null
)

# check_out CLONE COMMIT. Of an earlier build only Cargo's folder stays, since Cargo sees what is stale.
check_out() {
    git -C "$1" checkout --quiet --force --detach "$2" &&
        git -C "$1" clean --quiet -ffdx --exclude=/target &&
        { [[ ! -f $1/.gitmodules ]] || git -C "$1" submodule --quiet update --init --recursive --force; }
}

# measure MULAB CHECKOUT STUDY OUT. Solvers' commands run in the checkout.
measure() (
    cd "$2" || return 2
    local options=() name=${MULAB_SOLVER:-} version
    name=${name%%[[=]*}
    if tracks_another; then
        # The g keeps a spreadsheet from reading a commit as a number.
        version=$(git describe --tags --long 2>/dev/null || echo "g$(git rev-parse --short=10 HEAD)")
        options=("--solver-version=${name:+$name=}$version")
        # A study of regressed formulas states its solvers itself.
        if [[ $name ]] && ! grep -qs '^# The formulas that regressed' "$3"; then
            options+=("--solver=$MULAB_SOLVER")
        fi
    fi
    "$1" bench "$3" --jobs 1 --out "$4" "${options[@]}"
)
