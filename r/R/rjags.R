# Stands in for rjags.

jags.model <- function(file, data = NULL, inits, n.chains = 1, n.adapt = 1000, quiet = FALSE) {
  inits <- if (!missing(inits)) inits
  chains <- as_count(n.chains)
  given <- inits_by_chain(inits, chains)
  sampler <- new_sampler(file, data, given, chains, parent.frame(), seed = seed_in(given))
  check_problem(sampler$problem)
  sampler$iteration <- as_count(n.adapt, least = 0)
  sampler$quiet <- quiet
  new_model(sampler)
}

# rjags users repeat a run by giving each chain a .RNG.seed. NULL unless every chain has one.
seed_in <- function(inits) {
  seeds <- lapply(inits, function(values) if (is.list(values)) values[[".RNG.seed"]])
  if (all(vapply(seeds, is.numeric, NA))) {
    Reduce(function(mixed, seed) (mixed * 65599 + round(seed)) %% .Machine$integer.max, unlist(seeds), 0)
  }
}

# The closures of an rjags model. They share the sampler, so that every copy of the model goes on with the same chains.
new_model <- function(sampler) {
  force(sampler)
  structure(class = c("pointmass_model", "jags"), list(
    ptr = function() sampler,
    data = function() sampler$problem$data,
    model = function() strsplit(model_text(sampler$problem$source), "\r?\n")[[1]],
    state = function(internal = FALSE) sampler$state,
    nchain = function() sampler$problem$chains,
    iter = function() sampler$iteration,
    sync = function() invisible(NULL),
    recompile = function() invisible(NULL)
  ))
}

sampler_of <- function(model) {
  if (!inherits(model, "pointmass_model")) {
    abort("This is not a model from pointmass's jags.model().")
  }
  model$ptr()
}

# Warm-up takes the place of burn-in, so this only counts.
update.pointmass_model <- function(object, n.iter = 1, by, progress.bar, ...) {
  sampler <- sampler_of(object)
  sampler$iteration <- sampler$iteration + kept_count(n.iter, 0, 1)
  invisible(NULL)
}

adapt <- function(object, n.iter, end.adaptation = FALSE, ...) {
  sampler_of(object)
  TRUE
}

coda.samples <- function(model, variable.names = NULL, n.iter, thin = 1, na.rm = TRUE, ...) {
  sampler <- sampler_of(model)
  start <- sampler$iteration + thin
  settings <- list(...)
  quiet <- isTRUE(sampler$quiet) || ("progress.bar" %in% names(settings) && (settings$progress.bar %||% "none") == "none")
  drawn <- draw(sampler, variable.names, kept_count(n.iter, 0, thin), thin, quiet, keep_undefined = !na.rm)
  warn_if_doubtful(drawn$origin$verdict)
  as_mcmc_list(sort_variables(drawn$draws), start, thin)
}

# The engine has every module's laws and functions built in.
load.module <- function(name, path, quiet = FALSE) {
  invisible(NULL)
}

print.pointmass_model <- function(x, ...) {
  writeLines(c(paste0("A PointMass model with ", counted(x$nchain(), "chain"), ":"), "", x$model()))
  invisible(x)
}
