# Stands in for rjags.

jags.model <- function(file, data = NULL, inits, n.chains = 1, n.adapt = 1000, quiet = FALSE) {
  sampler <- new_sampler(file, data, if (!missing(inits)) inits, as_count(n.chains), parent.frame())
  check_problem(sampler$problem)
  sampler$iteration <- as_count(n.adapt, least = 0)
  sampler$quiet <- quiet
  new_model(sampler)
}

# Seeds that make the chains differ, and that repeat a run when they are used again.
parallel.seeds <- function(factory, nchain) {
  lapply(seq_len(as_count(nchain)), function(chain) list(.RNG.name = "base::Mersenne-Twister", .RNG.state = new_seed()))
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
  refuse_newdata(...)
  warn_unused(...)
  sampler <- sampler_of(object)
  sampler$iteration <- sampler$iteration + kept_count(n.iter, 0, 1)
  invisible(NULL)
}

adapt <- function(object, n.iter, end.adaptation = FALSE, ...) {
  is_quiet(sampler_of(object), ...)
  TRUE
}

coda.samples <- function(model, variable.names = NULL, n.iter, thin = 1, na.rm = TRUE, ...) {
  sampler <- sampler_of(model)
  start <- sampler$iteration + thin
  drawn <- draw(sampler, variable.names, kept_count(n.iter, 0, thin), thin, is_quiet(sampler, ...), keep_undefined = !na.rm)
  warn_if_doubtful(drawn$origin$verdict)
  as_mcmc_list(sort_variables(drawn$draws), start, floor(thin))
}

is_quiet <- function(sampler, progress.bar = "text", by = NULL, ...) {
  warn_unused(...)
  isTRUE(sampler$quiet) || (progress.bar %||% "none") == "none"
}

variable.names.pointmass_model <- function(object, ...) {
  problem <- sampler_of(object)$problem
  unique(list_nodes(problem$source, problem$data)$root)
}

# A value of every unknown: the last draw, or if that lacks any, a draw of chains that are warmed up for it.
coef.pointmass_model <- function(object, chain = 1, ...) {
  warn_unused(...)
  sampler <- sampler_of(object)
  if (as_count(chain) > sampler$problem$chains) {
    abort("The model has only ", counted(sampler$problem$chains, "chain"), ".")
  }
  nodes <- list_nodes(sampler$problem$source, sampler$problem$data)
  variables <- sort(unique(nodes$root[nodes$kind == "unknown"]), method = "radix")
  state <- sampler$state[[chain]]
  value_of <- function(name, state) {
    rows <- nodes[nodes$root == name, ]
    values <- if (length(state[[name]]) == nrow(rows)) as.vector(state[[name]]) else rep(NA_real_, nrow(rows))
    shape_variable(replace(values, rows$kind != "unknown", NA), rows$variable)
  }
  values <- sapply(variables, value_of, state, simplify = FALSE)
  if (sum(!is.na(unlist(values))) < sum(nodes$kind == "unknown")) {
    fresh <- list2env(as.list(sampler))
    draw(fresh, variables, 1, 1, quiet = TRUE, keep_undefined = TRUE)
    values <- sapply(variables, value_of, fresh$state[[chain]], simplify = FALSE)
  }
  values
}

# The engine has every module's laws and functions built in.
load.module <- function(name, path, quiet = FALSE) {
  invisible(NULL)
}

print.pointmass_model <- function(x, ...) {
  writeLines(c(paste0("A PointMass model with ", counted(x$nchain(), "chain"), ":"), "", x$model()))
  invisible(x)
}
