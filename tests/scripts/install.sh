#!/bin/sh
# Installs both commands outside the checkout, from their packages and from git, and proves and checks a file with each.
set -eu
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The dependencies are those that the tests have built already; our own crates are built without optimisation.
cd "$checkout"
mkdir -p "${CARGO_TARGET_DIR:=target}"
CARGO_TARGET_DIR=$(cd "$CARGO_TARGET_DIR" && pwd)
export CARGO_TARGET_DIR
export CARGO_PROFILE_DEV_OPT_LEVEL=1 CARGO_PROFILE_DEV_DEBUG=false

parts=$(ls producer/crates | sed 's/^/scopecert-/')

# install ROOT ARGUMENT...
install() {
  root=$1
  shift
  cargo install --quiet --locked --debug --root "$scratch/$root" "$@" \
    --config profile.dev.package.scopecert-kernel.opt-level=0
}

install_producer() {
  for crate in $parts scopecert; do
    set -- "$@" --config "profile.dev.package.$crate.opt-level=0"
  done
  install "$@"
}

fail() {
  echo "install.sh: $1" >&2
  exit 1
}

# try PRODUCER-ROOT KERNEL-ROOT
try() {
  [ "$(ls "$scratch/$2/bin")" = scopecert-check ] || fail "the kernel did not install alone"
  cd "$(mktemp -d "$scratch/use.XXXXXX")"
  cat > user.scope <<'SOURCE'
import "std/list";

lemma the_head_is_a_node(x: ptr<Node>)
  requires defined(Nodes(x)) and x != nil;
  ensures x in Nodes(x) and x !in Nodes(x->next);
SOURCE
  "$scratch/$1/bin/scopecert" prove user.scope
  rm user.scope
  "$scratch/$2/bin/scopecert-check" user.scert > verdict
  grep 'proved *the_head_is_a_node' verdict || fail "the lemma is not in the certificate"
}

echo "From the packages"
version=$(cargo pkgid --package scopecert | sed 's/.*[@#]//')
cargo package --quiet --locked --allow-dirty --no-verify --workspace --exclude scopecert-tests
for crate in scopecert-kernel $parts scopecert; do
  # With the archive's fixed dates, cargo could take an earlier build for this one.
  tar -xzmf "$CARGO_TARGET_DIR/package/$crate-$version.crate" -C "$scratch"
  [ -f "$scratch/$crate-$version/LICENSE-MIT" ] || fail "the package of $crate has no licence"
done
# A package does not carry the workspace's profile, so its release build has no overflow checks.
install package-kernel --path "$scratch/scopecert-kernel-$version" \
  --config profile.dev.package.scopecert-kernel.overflow-checks=false \
  --config profile.dev.package.scopecert-kernel.debug-assertions=false
# The other packages stand in for the published ones. Resolving once records that in the lock file.
patches=$scratch/patches.toml
for crate in scopecert-kernel $parts; do
  echo "patch.crates-io.$crate.path = '$scratch/$crate-$version'"
done > "$patches"
cd "$scratch/scopecert-$version"
cargo tree --quiet --config "$patches" > /dev/null
install_producer package-producer --path . --config "$patches"
try package-producer package-kernel

echo "From git"
# The checkout may be shallow or have edits, so its files go into a repository of their own.
repository=$CARGO_TARGET_DIR/install-repository
rm -rf "$repository"
git init --quiet "$repository"
cd "$checkout"
git ls-files -z | tar --null -T - -cf - | tar -xf - -C "$repository"
cd "$repository"
git add --all
git -c user.name=Test -c user.email=test@example.com -c commit.gpgsign=false commit --quiet --message Test
revision=$(git rev-parse HEAD)
install git-kernel --git "file://$repository" --rev "$revision" scopecert-kernel
install_producer git-producer --git "file://$repository" --rev "$revision" scopecert
try git-producer git-kernel

echo "With overflow checks and without"
for kernel in package-kernel git-kernel; do
  status=0
  "$scratch/$kernel/bin/scopecert-check" --json "$checkout/format-spec/vectors" > "$scratch/$kernel.json" || status=$?
  # Many of the vectors are there to be rejected.
  [ "$status" = 1 ] || fail "$kernel ended with $status on the vectors"
done
cmp "$scratch/package-kernel.json" "$scratch/git-kernel.json" || fail "a verdict depends on the build profile"
