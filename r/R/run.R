# Makes and extends run folders.
#
# A problem is what the user gave: the model's source, the data (arrays, an object to save, or paths), each chain's starting
# values, and further flags. A run is an environment that names a folder and holds the engine's last summary of it.

new_problem <- function(source, data, inits, chains, flags = character()) {
  list(source = source, data = data, inits = as_inits(inits, chains), chains = chains, flags = flags)
}

# Gives the problem's arguments for the engine, as names of files in `folder`.
write_problem <- function(problem, folder, with_inits = TRUE) {
  dir.create(folder)
  writeBin(problem$source$bytes, file.path(folder, problem$source$file))
  data <- write_data(problem$data, folder)
  inits <- if (with_inits && any(lengths(problem$inits) > 0)) sprintf("inits-%d.R", seq_along(problem$inits))
  Map(write_values, problem$inits[seq_along(inits)], file.path(folder, inits))
  c(problem$source$file, data, rbind(rep("--init", length(inits)), inits))
}

# Compiles the model, for its errors alone: its warnings come with the fit.
check_problem <- function(problem) {
  inputs <- temporary_path()
  on.exit(unlink(inputs, recursive = TRUE))
  run_engine(c("check", write_problem(problem, inputs, with_inits = FALSE), "--allow-no-observations"), inputs)
}

start_run <- function(problem, flags, seed, folder = NULL, quiet = FALSE) {
  inputs <- temporary_path()
  on.exit(unlink(inputs, recursive = TRUE))
  run <- new_run(folder)
  files <- write_problem(problem, inputs)
  settings <- as_flags(out = run$folder, chains = problem$chains, seed = seed)
  sample_run(run, c("fit", files, settings, flags, problem$flags), quiet, inputs)
}

extend_run <- function(run, draws, quiet = FALSE, threads = NULL) {
  sample_run(run, c("resume", run$folder, as_flags(draws = draws, threads = threads)), quiet)
}

sample_run <- function(run, arguments, quiet, inputs = NULL) {
  output <- temporary_path()
  on.exit(unlink(output))
  # An error in an argument must not pass for a failure to start the engine.
  force(arguments)
  run$draws <- NULL
  warnings <- run_engine(c(arguments, "--npy", "--json", "--no-report"), inputs, output, quiet)
  lapply(setdiff(warnings, run$warned), caution)
  run$warned <- union(run$warned, warnings)
  result <- read_json(output)
  run$draws <- result$draws_per_chain
  run$verdict <- as_verdict(result$verdict)
  run$manifest <- read_manifest(run)
  run
}

# Without a folder of the user's, the run has a temporary one that lasts as long as anything refers to it.
new_run <- function(folder = NULL) {
  run <- new.env(parent = emptyenv())
  run$folder <- if (is.null(folder)) temporary_path() else absolute_path(folder)
  if (is.null(folder)) {
    run$owner <- Sys.getpid()
    reg.finalizer(run, remove_run)
  }
  run
}

# A forked process has a copy of the run, but the folder is still its parent's.
remove_run <- function(run) {
  if (run$owner == Sys.getpid()) unlink(run$folder, recursive = TRUE)
}

# False for a temporary run that was saved in another R session, and for one that another fit has overwritten.
run_exists <- function(run) {
  identifying <- c("seed", "inputs", "variables")
  !is.null(run) && file.exists(file.path(run$folder, "run.json")) &&
    identical(read_manifest(run)[identifying], run$manifest[identifying])
}

read_manifest <- function(run) {
  read_json(file.path(run$folder, "run.json"))[c("seed", "settings", "inputs", "variables")]
}

temporary_path <- function() {
  tempfile("pointmass-", normalizePath(tempdir(check = TRUE)))
}

# normalizePath() leaves a path relative if it does not exist yet.
absolute_path <- function(path) {
  path <- path.expand(path)
  is_relative <- !grepl("^([/\\\\]|[A-Za-z]:)", path)
  path[is_relative] <- file.path(getwd(), path[is_relative])
  path
}

# From R's generator, so that set.seed() decides the draws.
new_seed <- function() {
  sample.int(.Machine$integer.max, 1)
}
