# Chains that go on from call to call, as JAGS's do. All the entries that stand in for JAGS clients draw from one of these.

session <- new.env(parent = emptyenv())

new_sampler <- function(model, data, inits, chains, caller, factors = TRUE, threads = NULL, seed = NULL) {
  source <- as_model_source(model, caller)
  is_file <- is_string(data) && !exists(data, caller) && !is.null(first_file(data))
  data <- if (is_file) absolute_path(data) else as_data(data, source, caller, factors)
  sampler_for(source, data, inits, chains, threads, seed)
}

sampler_for <- function(source, data, inits, chains, threads = NULL, seed = NULL) {
  inits <- inits_by_chain(inits, chains)
  sampler <- new.env(parent = emptyenv())
  sampler$problem <- new_problem(source, data, inits, chains, c("--ignore-unknown", "--allow-no-observations"))
  sampler$threads <- threads
  sampler$seed <- seed_in(inits) %||% seed
  sampler$state <- sampler$problem$inits
  sampler$iteration <- 0
  sampler
}

# JAGS users repeat a run by giving each chain a .RNG.seed or a .RNG.state. NULL unless every chain has one.
seed_in <- function(inits) {
  seeds <- lapply(inits, function(values) if (is.list(values)) values[[".RNG.seed"]] %||% values[[".RNG.state"]])
  if (all(vapply(seeds, is.numeric, NA))) mix_seeds(stats::na.omit(unlist(seeds)))
}

mix_seeds <- function(seeds) {
  Reduce(function(mixed, seed) (mixed * 65599 + round(seed)) %% .Machine$integer.max, seeds, 0)
}

# Gives `count` new draws of each chain, and their origin. If `complete`, the run also keeps every unknown.
#
# A script's thinning was chosen for JAGS, so it is only a limit. The chains start without any. While the verdict asks for
# more draws they run on, and every k-th draw is kept.
draw <- function(sampler, monitors, count, script_thin, quiet, keep_undefined = FALSE, complete = FALSE) {
  require_monitors(monitors)
  explain_settings(quiet)
  choose <- if (complete) columns_among(monitors) else nzchar
  monitors <- c(monitors, if (complete) "*")
  script_thin <- floor(script_thin)
  limit <- min(script_thin, as_count(getOption("pointmass.max_thin", 20), name = "pointmass.max_thin"))
  threads <- sampler$threads %||% getOption("pointmass.threads")
  before <- if (can_go_on(sampler, monitors)) sampler$run$draws else 0
  if (before > 0) {
    thin <- min(sampler$thin, limit)
    extend_run(sampler$run, before + count * thin, quiet, threads)
  } else {
    thin <- 1
    flags <- as_flags(monitor = monitors, draws = count, threads = threads)
    sampler$run <- start_run(sampler$problem, flags, next_seed(sampler), quiet = quiet)
    sampler$monitors <- monitors
  }
  sampler$thin <- thin
  run <- sampler$run
  while (!is.null(run$verdict$suggested_draws) && sampler$thin < limit) {
    sampler$thin <- min(limit, max(sampler$thin + 1, ceiling((run$verdict$suggested_draws - before) / count)))
    extend_run(run, before + count * sampler$thin, quiet, threads)
  }
  kept <- before + sampler$thin * seq_len(count)
  draws <- unbracket_singles(read_draws(run, kept, keep_undefined, choose), run$manifest$variables)
  sampler$state <- last_values(draws)
  sampler$iteration <- sampler$iteration + count * script_thin
  origin <- c(new_origin(sampler$problem, run, kept), thin = sampler$thin)
  if (!is.null(origin$verdict$suggested_draws)) {
    origin$verdict$advice <- paste0(
      origin$verdict$advice, " A chain now has ", counted(run$draws, "draw"), " before thinning. For more, raise n.iter."
    )
  }
  list(draws = draws, origin = origin)
}

require_monitors <- function(monitors) {
  if (!is.character(monitors) || length(monitors) == 0 || anyNA(monitors)) {
    abort("Name the variables to monitor, as in c(\"sigma\", \"x\").")
  }
}

columns_among <- function(monitors) {
  force(monitors)
  function(columns) seq_along(columns) %in% unlist(lapply(monitors, matching_columns, columns))
}

# A run keeps only what it monitors, so other monitors need a new one. So does a run that was interrupted, or has been deleted.
can_go_on <- function(sampler, monitors) {
  identical(monitors, sampler$monitors) && run_exists(sampler$run) && !is.null(sampler$run$draws)
}

# A seed that the script gave decides every run of the sampler, and each run has a different one.
next_seed <- function(sampler) {
  if (is.null(sampler$seed)) {
    return(new_seed())
  }
  sampler$seed <- (sampler$seed * 48271 + 1) %% .Machine$integer.max
  sampler$seed
}

explain_settings <- function(quiet) {
  if (!quiet && is.null(session$explained)) {
    session$explained <- TRUE
    message(
      "PointMass keeps the number of draws that the script asks for, but chooses its own warm-up and thinning. ",
      "This is said once a session."
    )
  }
}

# JAGS writes an array of one element without subscripts.
unbracket_singles <- function(draws, variables) {
  singles <- unlist(lapply(variables, function(variable) if (prod(unlist(variable$dimensions)) == 1) variable$name))
  names <- variable_of(column_names(draws))
  if (any(names %in% singles & names != column_names(draws))) {
    dimnames(draws)[[3]] <- ifelse(names %in% singles, names, column_names(draws))
  }
  draws
}

# The draws that JAGS would keep of each chain. Scripts often compute these numbers, so they need not be whole:
# JAGS rounds the thinning down.
kept_count <- function(iterations, burnin, thin) {
  for (value in list(iterations, burnin, thin)) {
    if (!is.numeric(value) || length(value) != 1 || !isTRUE(is.finite(value) & value >= 0)) {
      abort("The iterations, the burn-in and the thinning must each be one number that is not negative.")
    }
  }
  if (iterations - burnin < as_count(floor(thin), name = "n.thin")) {
    abort("No draw would be kept of ", iterations, " iterations, with a burn-in of ", burnin, " and thinning by ", thin, ".")
  }
  as_count(floor((iterations - burnin) / floor(thin)), name = "n.iter")
}

with_deviance <- function(monitors, wanted) {
  if (isTRUE(wanted) && is.character(monitors)) c(setdiff(monitors, "deviance"), "deviance") else monitors
}
