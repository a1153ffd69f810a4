# The checks of the Python package. .ci/run reads this file. They work outside the checkout, with the archive for Linux on x64.
conda=$scratch/python/conda

make_python_environment() {
  command -v micromamba >/dev/null || { echo "This stage needs micromamba on the PATH."; return 1; }
  micromamba create --yes --quiet --prefix "$conda" --override-channels --channel conda-forge \
    python=3.13 pip hatchling pytest 'ruff=0.16' 'mypy=1.20' 'pandas-stubs=3.0' \
    pandas xarray 'arviz=1.3' matplotlib-base statsmodels
}

lint_python() {
  cd "$root"
  "$conda/bin/ruff" check --no-cache
  "$conda/bin/ruff" format --no-cache --check python
  cd python
  "$conda/bin/mypy" --cache-dir /dev/null
}

# in_venv NAME COMMAND...: runs it as on a user's machine, in a virtual environment that sees the conda packages, with a PATH that
# has only that and git. It changes the environment, so it belongs in a subshell.
in_venv() {
  local venv=$scratch/python/$1
  if [[ ! -d $venv ]]; then
    "$conda/bin/python" -m venv --system-site-packages --without-pip "$venv"
    ln -s "$(command -v git)" "$(command -v timeout)" "$venv/bin/"
    mkdir "$venv/home"
  fi
  unset DOTNET_ROOT POINTMASS
  export PATH=$venv/bin HOME=$venv/home MPLBACKEND=Agg
  cd "$HOME"
  "${@:2}"
}

pip_install() {
  python -m pip install --quiet --no-index --no-build-isolation --root-user-action ignore "$1"
}

# run_python_page PAGE: runs the page's blocks of Python as one script, beside a copy of the Nile's folder.
run_python_page() {
  python - "$root" "$1" <<'PYTHON'
import pathlib, re, shutil, sys
shutil.copytree(f"{sys.argv[1]}/examples/nile", "examples/nile", dirs_exist_ok=True)
blocks = re.findall(r"^```python\n(.*?)^```", pathlib.Path(sys.argv[2]).read_text(encoding="utf-8"), re.M | re.S)
pathlib.Path("page.py").write_text("\n".join(blocks), encoding="utf-8")
sys.exit(not blocks)
PYTHON
  timeout 300 python -W error::UserWarning:__main__ page.py
}

try_wheel() {
  PYTHON=$conda/bin/python "$root/packaging/make-wheels" --out "$scratch/wheels" "$scratch"/archives/*-linux-x64.tar.gz
  (in_venv wheel pip_install "$scratch"/wheels/*.whl)
  (in_venv wheel run_python_page "$root/docs/python.md")
  check_nile "$scratch/python/wheel/home/nile-run"
  (in_venv wheel run_python_page "$root/docs/runs.md")
}

# It has no engine of its own, so the fit must fail until there is one on the PATH.
try_python_clone() {
  local fit="import pointmass; pointmass.fit('$root/examples/nile/model.bug', '$root/examples/nile/data.csv', seed=1, out='run')"
  (in_venv clone pip_install "git+file://$root#subdirectory=python")
  (in_venv clone python -c "$fit" 2>&1 || true) | grep -o 'The pointmass command was not found'
  ln -s "$scratch/linux-x64/pointmass" "$scratch/python/clone/bin/"
  (in_venv clone python -c "$fit")
  check_nile "$scratch/python/clone/home/run"
}

# Counts each test, as suite does. They run against the installed wheel, and one that is skipped has failed.
python_suite() {
  echo "=== Tests of the Python package (at $SECONDS s)"
  local results=$scratch/python/results.xml status all bad
  (in_venv wheel timeout 600 python -m pytest --quiet -p no:cacheprovider --junit-xml "$results" "$root/python/tests")
  status=$?
  all=$(grep -o '<testcase ' "$results" | wc -l) bad=$(grep -oE '<(failure|error|skipped) ' "$results" | wc -l)
  passed=$((passed + all - bad))
  if ((status != 0 || all == 0 || bad > 0)); then fail "Tests of the Python package" $((bad > 0 ? bad : 1)); fi
}
