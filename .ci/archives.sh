# The checks of the self-contained archives. .ci/run reads this file, and gives it $root and $scratch.

# unpack PLATFORM: builds the archive into $scratch/archives, and unpacks it as $scratch/PLATFORM.
unpack() {
  "$root/packaging/make-archives" --out "$scratch/archives" "$1"
  cd "$scratch"
  if [[ $1 == win-* ]]; then unzip -q archives/*-"$1".zip; else tar -xf archives/*-"$1".tar.gz; fi
  mv pointmass-*-"$1" "$1"
}

# Holds a run of the Nile to the example's reference: each parameter's mean within five standard errors.
check_nile() {
  awk -F, '
    NR == FNR { if ($1 ~ /^sd_/) { mean[$1] = $2; error[$1] = $4 }; next }
    $1 in mean { print $1, $2; good += ($2 - mean[$1]) ^ 2 < 25 * ($4 ^ 2 + error[$1] ^ 2) }
    END { exit good != 2 }' "$root/examples/nile/reference.csv" "$1/summary.csv"
}

# .NET does not support qemu, and is known to crash or hang under it now and then. Only those two ends get another try.
try_arm() {
  local try status
  cd "$scratch"
  for try in 1 2 3; do
    status=0
    DOTNET_EnableWriteXorExecute=0 timeout --kill-after 10 150 qemu-aarch64-static -L /usr/aarch64-linux-gnu \
      linux-arm64/pointmass fit "$root"/examples/nile/{model.bug,data.csv} --out "arm-run-$try" \
      --chains 2 --draws 500 --threads 1 --seed 1 --quiet || status=$?
    ((status >= 124)) || break
    echo "Try $try crashed or hung, with status $status."
  done
  ((status == 0))
  check_nile "arm-run-$try"
  test -s "arm-run-$try/report.html"
}

# The command, the model and the run all have a space and an accent in their paths.
try_windows() {
  export WINEPREFIX=$scratch/wine WINEDEBUG=-all LC_ALL=C.UTF-8
  trap 'wineserver --kill' EXIT
  WINEDLLOVERRIDES='mscoree=;mshtml=' timeout 300 wineboot --init
  mkdir "$scratch/Mes données"
  cd "$scratch/Mes données"
  mv ../win-x64 .
  pointmass() { timeout 300 wine win-x64/pointmass.exe "$@" </dev/null; }
  pointmass example nile --out "le modèle"
  pointmass fit "le modèle/model.bug" "le modèle/data.csv" --out "résultat 1" --seed 1 --draws 500 --quiet
  pointmass resume "résultat 1" --draws 1000 | tee said.txt
  grep -q "résultat 1" said.txt
  check_nile "résultat 1"
  pointmass fit "le modèle/model.bug" "le modèle/data.csv" --out unbroken --seed 1 --draws 1000 --quiet
  cmp "résultat 1/summary.csv" unbroken/summary.csv
}
