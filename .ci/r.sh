# The checks of the R package. .ci/run reads this file. They work outside the checkout, with the archive for Linux on x64.

# without_dotnet COMMAND...: runs it as on a user's machine, with a PATH that lacks dotnet and an R that has no engine yet.
# It changes the environment, so it belongs in a subshell.
without_dotnet() {
  if [[ ! -d $scratch/r ]]; then
    mkdir -p "$scratch"/r/{bin,repository/src/contrib}
    find /usr/bin -mindepth 1 -maxdepth 1 ! -name dotnet ! -name pointmass -exec ln -s -t "$scratch/r/bin" {} +
    # R CMD check would otherwise ask CRAN for its list of packages.
    touch "$scratch/r/repository/src/contrib/PACKAGES"
    echo "options(repos = c(CRAN = 'file://$scratch/r/repository'))" >"$scratch/r/profile.R"
  fi
  unset DOTNET_ROOT POINTMASS
  export PATH=$scratch/r/bin LC_ALL=C.UTF-8 R_PROFILE_USER=$scratch/r/profile.R R_USER_DATA_DIR=$scratch/r/data
  if command -v dotnet; then return 1; fi
  cd "$scratch/r"
  "$@"
}

# The tests are run by r_suite, which counts them. A note is a failure too.
check_r_package() {
  test "$(sed -n 's/^Version: //p' "$root/r/DESCRIPTION")" = "$("$scratch/linux-x64/pointmass" --version | sed 's/+.*//')"
  R CMD build "$root/r" >/dev/null
  POINTMASS=$scratch/linux-x64 timeout 600 R CMD check --no-manual --no-tests pointmass_*.tar.gz >check.txt 2>&1 || true
  grep -x 'Status: OK' check.txt || { cat check.txt; return 1; }
}

# Installs the engine as a user does, and runs the README's example with it.
try_r_tarball() {
  mkdir library
  R CMD INSTALL --library=library pointmass_*.tar.gz 2>install.txt >&2 || { cat install.txt; return 1; }
  export R_LIBS=$PWD/library
  Rscript -e 'pointmass::install_engine(commandArgs(TRUE))' "$scratch"/archives/*-linux-x64.tar.gz
  run_r_example "$root/README.md"
}

try_r_clone() {
  mkdir cloned-library
  export R_LIBS=$PWD/cloned-library
  Rscript -e 'remotes::install_git(commandArgs(TRUE), subdir = "r", git = "external", dependencies = FALSE, quiet = TRUE)' \
    "file://$root"
  test -d cloned-library/pointmass
  PATH=$scratch/linux-x64:$PATH R_USER_DATA_DIR=$PWD/none run_r_example "$root/docs/r.md"
}

# run_r_example PAGE: runs the page's blocks of R that start with library(pointmass), beside a copy of the Nile's folder.
run_r_example() {
  cd "$(mktemp -d -p "$scratch/r")"
  mkdir examples
  cp -r "$root/examples/nile" examples/
  awk '/^```/ { inside = 0 } last == "```r" && /^library\(pointmass\)/ { inside = 1 } inside { print } { last = $0 }' "$1" >page.R
  timeout 300 Rscript page.R >output.txt 2>&1 && grep -m1 'Verdict: ' output.txt || { cat output.txt; return 1; }
}

# lintr finds the package's own names in the installed package.
lint_r_package() {
  cd "$root/r"
  R_LIBS=$scratch/r/library LC_ALL=C.UTF-8 Rscript -e 'quit(status = length(print(lintr::lint_package())) > 0)'
}

# Counts each test, as suite does. Everything that the tests need is here, so one that is skipped has failed.
r_suite() {
  echo "=== Tests of the R package (at $SECONDS s)"
  local good=0 bad=1
  (without_dotnet env R_LIBS="$scratch/r/library" timeout 600 Rscript -e '
    stopifnot(file.copy(commandArgs(TRUE), ".", recursive = TRUE))
    tests <- as.data.frame(testthat::test_dir(
      "testthat", package = "pointmass", load_package = "installed", reporter = "check", stop_on_failure = FALSE))
    bad <- tests$failed > 0 | tests$error | tests$skipped
    cat(sum(!bad), sum(bad), "\n", file = "counts.txt")' "$root/r/tests/testthat")
  [[ -f $scratch/r/counts.txt ]] && read -r good bad <"$scratch/r/counts.txt"
  passed=$((passed + good))
  if ((good == 0 || bad > 0)); then fail "Tests of the R package" $((bad > 0 ? bad : 1)); fi
}
