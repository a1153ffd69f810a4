# What the engine works out from a finished run: forecasts, formulas, replicates, log-likelihoods and the report.

forecast.pointmass <- function(object, steps, future = NULL, seed = NULL, ..., along = NULL, scenario = NULL, probs = NULL,
                               hub = FALSE) {
  warn_unused(...)
  inputs <- temporary_path()
  dir.create(inputs)
  on.exit(unlink(inputs, recursive = TRUE))
  future <- as_engine_data(future, NULL, "The future covariates")
  files <- if (is.character(future) || length(future) == 0) future else file.path(inputs, write_data(future, inputs, "future"))
  flags <- as_flags(steps = as_count(steps), seed = seed, along = along, scenario = scenario, quantiles = as_probabilities(probs))
  made <- run_on_fit(object, "forecast", c(unlist(files), flags, if (isTRUE(hub)) c("--format", "hub")))
  folder <- if (is.null(scenario)) made$folder else file.path(made$folder, "scenarios", scenario)
  result <- read_result(folder, "forecast", made$kept)
  result$hub <- if (isTRUE(hub)) read_summary(file.path(folder, "forecast-hub.csv"))
  structure(result, class = "pointmass_forecast")
}

derive <- function(fit, ..., probs = NULL) {
  formulas <- c(...)
  if (!is.character(formulas) || anyNA(formulas)) {
    abort("Give each formula as text, as in derive(fit, ratio = \"B / Bmsy\").")
  }
  named <- ifelse(nzchar(names(formulas) %||% rep("", length(formulas))), paste(names(formulas), "=", formulas), formulas)
  made <- run_on_fit(fit, "derive", c(as_flags(quantiles = as_probabilities(probs)), "--", named))
  structure(read_result(made$folder, "derived", made$kept), class = "pointmass_forecast")
}

as_probabilities <- function(probs) {
  if (!is.null(probs) && !(is.numeric(probs) && length(probs) > 0 && isTRUE(all(probs >= 0 & probs <= 1)))) {
    abort("`probs` must be probabilities from 0 to 1.")
  }
  if (!is.null(probs)) paste(sprintf("%.15g", probs), collapse = ",")
}

read_result <- function(folder, name, kept) {
  list(
    summary = read_summary(file.path(folder, paste0(name, ".csv"))),
    draws = read_draw_table(file.path(folder, paste0(name, "-draws.csv")), kept)
  )
}

print.pointmass_forecast <- function(x, digits = 3, ...) {
  shown <- setdiff(names(x$summary), c("mcse", "q25", "q75", "rhat", "ess_bulk", "ess_tail", "time", "label"))
  print(cbind(x$summary[shown], label_columns(x$summary)), digits = digits, row.names = FALSE)
  invisible(x)
}

log_likelihood <- function(fit, variables = NULL, by_row = FALSE) {
  pointwise(fit, "loglik", c(as_flags(variables = variables), if (isTRUE(by_row)) "--by-row"))
}

predictive <- function(fit, variables = NULL) {
  pointwise(fit, "predictive", as_flags(variables = variables))
}

pointwise <- function(fit, command, flags) {
  made <- run_on_fit(fit, command, flags)
  read_draw_table(file.path(made$folder, paste0(command, ".csv")), made$kept)
}

report <- function(fit, file = NULL, browse = interactive()) {
  path <- file.path(run_on_fit(fit, "report")$folder, "report.html")
  if (!is.null(file)) {
    path <- copy_report(path, file)
  }
  if (browse) {
    utils::browseURL(path)
  }
  invisible(path)
}

copy_report <- function(path, file) {
  if (dir.exists(file) || !suppressWarnings(file.copy(path, file, overwrite = TRUE))) {
    abort("Cannot write the report to '", file, "'.")
  }
  normalizePath(file)
}

# Runs a command on the fit's folder. Gives the folder that holds the output, which of its draws are the fit's, the warnings
# that were given, and with `json` what the command printed.
#
# JAGS scripts seldom monitor every unknown, and a saved fit outlives its temporary folder. Then the model is fitted again
# with the default monitors. That run is kept with the first, for the next command.
run_on_fit <- function(fit, command, arguments = character(), json = FALSE, quiet = TRUE) {
  origin <- origin_of(fit)
  output <- if (json) temporary_path()
  on.exit(unlink(output))
  attempt <- function(run) {
    warnings <- run_engine(c(command, run$folder, if (json) "--json", arguments), output = output, quiet = quiet)
    # The fit has warned of its verdict.
    warnings <- warnings[names(warnings) != "verdict"]
    lapply(warnings, caution)
    kept <- if (identical(run, origin$run)) origin$kept
    list(folder = run$folder, kept = kept, warnings = warnings, json = if (json) read_json(output))
  }
  tryCatch(attempt(lasting_run(origin)), pointmass_input_error = function(failure) {
    can_refit <- identical(failure$code, "unmonitored") && !is.null(origin$problem) && !run_exists(origin$run$complete)
    if (can_refit) attempt(complete_run(origin)) else stop(failure)
  })
}

# The fit's own run, or the one that stands in for it.
lasting_run <- function(origin) {
  run <- origin$run
  if (run_exists(run) && !run_exists(run$complete)) {
    return(run)
  }
  if (is.null(origin$problem)) abort("The run in ", run$folder, " is gone or overwritten.") else complete_run(origin)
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
