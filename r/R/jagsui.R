# Stands in for jagsUI's fitting functions.
#
# A job holds what a call needs besides its number of iterations, so that update() and autojags() can repeat it.

jags <- function(data, inits = NULL, parameters.to.save, model.file, n.chains, n.adapt = NULL, n.iter, n.burnin = 0, n.thin = 1,
                 modules = "glm", factories = NULL, parallel = FALSE, n.cores = NULL, DIC = TRUE, store.data = FALSE,
                 codaOnly = FALSE, seed = NULL, bugs.format = FALSE, verbose = TRUE) {
  job <- new_job(environment(), parent.frame())
  jagsui_result(job, draw_round(job, n.iter, n.burnin))
}

jagsUI <- jags

jags.basic <- function(data, inits = NULL, parameters.to.save, model.file, n.chains, n.adapt = NULL, n.iter, n.burnin = 0,
                       n.thin = 1, modules = "glm", factories = NULL, parallel = FALSE, n.cores = NULL, DIC = TRUE, seed = NULL,
                       save.model = FALSE, verbose = TRUE) {
  job <- new_job(environment(), parent.frame())
  result <- basic_result(job, sorted_round(job, n.iter, n.burnin))
  if (save.model) result else result$samples
}

autojags <- function(data, inits = NULL, parameters.to.save, model.file, n.chains, n.adapt = NULL, iter.increment = 1000,
                     n.burnin = 0, n.thin = 1, save.all.iter = FALSE, modules = "glm", factories = NULL, parallel = FALSE,
                     n.cores = NULL, DIC = TRUE, store.data = FALSE, codaOnly = FALSE, seed = NULL, bugs.format = FALSE,
                     Rhat.limit = 1.1, max.iter = 100000, verbose = TRUE) {
  if (inherits(data, "pointmass_r2jags")) {
    abort("This autojags() is jagsUI's. For a result of r2jags(), call r2autojags().")
  }
  as_count(n.chains, least = 2)
  job <- new_job(environment(), parent.frame())
  round <- draw_round(job, n.burnin + iter.increment, n.burnin)
  while (largest_rhat(round$draws, job$codaOnly) > Rhat.limit) {
    if (round$n.iter >= max.iter) {
      caution("R-hat is still above ", Rhat.limit, " at max.iter.", class = "pointmass_verdict_warning")
      break
    }
    following <- draw_round(job, round$n.iter + iter.increment, round$n.iter, skip = 0)
    round <- if (save.all.iter) join_rounds(round, following) else following
  }
  jagsui_result(job, round)
}

update.pointmass <- function(object, parameters.to.save = NULL, n.adapt = NULL, n.iter, n.thin = NULL, modules = "glm",
                             factories = NULL, DIC = NULL, codaOnly = FALSE, verbose = TRUE, ...) {
  refuse_newdata(...)
  warn_unused(...)
  job <- renew_job(object, parameters.to.save, n.thin, DIC, verbose)
  job$codaOnly <- codaOnly
  result <- jagsui_result(job, draw_round(job, object$mcmc.info$n.iter + n.iter, object$mcmc.info$n.iter, skip = 0))
  result$update.count <- (object$update.count %||% 0) + 1
  result
}

update.pointmass_basic <- function(object, parameters.to.save = NULL, n.adapt = NULL, n.iter, n.thin = NULL, modules = "glm",
                                   factories = NULL, DIC = NULL, verbose = TRUE, ...) {
  refuse_newdata(...)
  warn_unused(...)
  job <- renew_job(object, parameters.to.save, n.thin, DIC, verbose)
  basic_result(job, sorted_round(job, n.iter, 0))
}

# `call` is the frame of jags(), jags.basic() or autojags().
new_job <- function(call, caller) {
  argument <- function(name) get(name, call, inherits = FALSE)
  started <- Sys.time()
  # Before the starting values are drawn, so that the seed decides them too.
  if (!is.null(argument("seed"))) set.seed(argument("seed"))
  sampler <- new_sampler(
    argument("model.file"), argument("data"), argument("inits"), as_count(argument("n.chains"), name = "n.chains"), caller,
    factors = FALSE, threads = if (isTRUE(argument("parallel"))) argument("n.cores")
  )
  sampler$iteration <- argument("n.adapt") %||% 0
  list(
    sampler = sampler, started = started, parameters = argument("parameters.to.save"), modfile = argument("model.file"),
    n.adapt = argument("n.adapt") %||% 0, n.thin = argument("n.thin"), DIC = argument("DIC"), parallel = argument("parallel"),
    verbose = argument("verbose"), codaOnly = call$codaOnly, store.data = isTRUE(call$store.data),
    bugs.format = isTRUE(call$bugs.format)
  )
}

renew_job <- function(object, parameters, thin, DIC, verbose) {
  job <- origin_of(object)$job
  job$started <- Sys.time()
  job$parameters <- parameters %||% job$parameters
  job$n.thin <- thin %||% job$n.thin
  job$DIC <- DIC %||% job$DIC
  job$verbose <- verbose
  job
}

# The draws after `n.burnin` of `n.iter` iterations, numbered as JAGS would number them. `skip` is the burn-in still to come.
draw_round <- function(job, n.iter, n.burnin, skip = n.burnin) {
  count <- kept_count(n.iter, n.burnin, job$n.thin)
  sampler <- job$sampler
  start <- sampler$iteration + skip + job$n.thin
  drawn <- draw(sampler, with_deviance(job$parameters, job$DIC), count, job$n.thin, !job$verbose)
  sampler$iteration <- sampler$iteration + skip
  c(drawn, list(start = start, n.iter = n.iter, n.burnin = n.burnin))
}

# jags.basic() leaves the variables in JAGS's order.
sorted_round <- function(job, n.iter, n.burnin) {
  round <- draw_round(job, n.iter, n.burnin)
  round$draws <- sort_variables(round$draws)
  round
}

join_rounds <- function(earlier, later) {
  later$draws <- append_draws(earlier$draws, later$draws)
  later$origin$kept <- c(earlier$origin$kept, later$origin$kept)
  later[c("start", "n.burnin")] <- earlier[c("start", "n.burnin")]
  later
}

largest_rhat <- function(draws, ignored = NULL) {
  judged <- which(!variable_of(column_names(draws)) %in% ignored)
  max(1, vapply(judged, function(column) diagnose(chains_of(draws, column))[1], 0), na.rm = TRUE)
}
