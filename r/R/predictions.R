# What the engine works out from a finished run: forecasts, replicates, log-likelihoods and the report.

forecast.pointmass <- function(object, steps, future = NULL, seed = NULL, ...) {
  file <- temporary_path()
  on.exit(unlink(file))
  if (is.list(future)) {
    require_named_list(future, "The future covariates")
    write_values(as_arrays(Filter(Negate(is.character), as.list(future)), "the future covariates"), file)
    future <- file
  }
  made <- derive(object, "forecast", c(if (!is.null(future)) absolute_path(future), as_flags(steps = steps, seed = seed)))
  structure(class = "pointmass_forecast", list(
    summary = utils::read.csv(file.path(made$folder, "forecast.csv"), na.strings = "NaN", encoding = "UTF-8"),
    draws = read_draw_table(file.path(made$folder, "forecast-draws.csv"), made$kept)
  ))
}

print.pointmass_forecast <- function(x, digits = 3, ...) {
  print(x$summary[c("variable", "step", "mean", "sd", "q2.5", "q50", "q97.5")], digits = digits, row.names = FALSE)
  invisible(x)
}

log_likelihood <- function(fit, variables = NULL) {
  pointwise(fit, "loglik", variables)
}

predictive <- function(fit, variables = NULL) {
  pointwise(fit, "predictive", variables)
}

pointwise <- function(fit, command, variables) {
  made <- derive(fit, command, as_flags(variables = variables))
  read_draw_table(file.path(made$folder, paste0(command, ".csv")), made$kept)
}

report <- function(fit, file = NULL, browse = interactive()) {
  path <- file.path(derive(fit, "report")$folder, "report.html")
  if (!is.null(file)) {
    if (dir.exists(file) || !suppressWarnings(file.copy(path, file, overwrite = TRUE))) {
      abort("Cannot write the report to '", file, "'.")
    }
    path <- normalizePath(file)
  }
  if (browse) {
    utils::browseURL(path)
  }
  invisible(path)
}

# Runs a command on the fit's folder. Gives the folder that holds the output, and which of its draws are the fit's.
#
# JAGS scripts seldom monitor every unknown, and a saved fit outlives its temporary folder. Then the model is fitted again
# with the default monitors. That run is kept with the first, for the next command.
derive <- function(fit, command, arguments = character()) {
  origin <- origin_of(fit)
  run <- origin$run
  attempt <- function(folder) {
    # The engine repeats its verdict, of which the fit has warned.
    warnings <- run_engine(c(command, folder, arguments))
    lapply(warnings[!startsWith(warnings, origin$verdict$headline)], caution)
    list(folder = folder, kept = origin$kept)
  }
  if (is.null(origin$problem)) {
    return(if (run_exists(run)) attempt(run$folder) else abort("The run in ", run$folder, " is gone or overwritten."))
  }
  if (run_exists(run) && !run_exists(run$complete)) {
    made <- tryCatch(attempt(run$folder), pointmass_input_error = function(failure) {
      if (!grepl("which the fit did not monitor", conditionMessage(failure), fixed = TRUE)) stop(failure)
    })
    if (!is.null(made)) {
      return(made)
    }
  }
  list(folder = attempt(complete_run(origin)$folder)$folder)
}

complete_run <- function(origin) {
  run <- origin$run
  if (!run_exists(run$complete)) {
    message("The fit has not kept the draws of every unknown, so the model is being fitted again.")
    flags <- as_flags(draws = length(origin$kept), thin = origin$thin, threads = getOption("pointmass.threads"))
    run$complete <- start_run(origin$problem, flags, origin$seed)
    warn_if_doubtful(run$complete$verdict)
  }
  run$complete
}
