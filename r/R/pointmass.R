# The entry for new code. Its arguments are the command's, and its summary is the engine's own.

pointmass <- function(model, data, monitor = NULL, inits = NULL, chains = 4, draws = 1000, warmup = NULL, thin = 1,
                      until_ess = NULL, seed = NULL, threads = getOption("pointmass.threads"), out = NULL, overwrite = FALSE,
                      flags = character(), quiet = FALSE) {
  if (!is.null(out) && !is_string(out)) {
    abort("`out` must be the path of a folder.")
  }
  source <- as_model_source(model)
  problem <- new_problem(source, as_plain_data(data, source), inits, as_count(chains), as.character(flags))
  settings <- c(
    as_flags(monitor = monitor, draws = as_count(draws), warmup = warmup, thin = as_count(thin), until_ess = until_ess),
    as_flags(threads = threads), if (overwrite) "--overwrite"
  )
  seed <- if (is.null(seed)) new_seed() else as_count(seed, least = 0)
  plain_result(problem, start_run(problem, settings, seed, out, quiet))
}

resume_fit <- function(folder, draws = NULL, threads = getOption("pointmass.threads"), quiet = FALSE) {
  if (!is_string(folder)) {
    abort("`folder` must be the path of a run folder.")
  }
  plain_result(NULL, extend_run(new_run(folder), draws, quiet, threads))
}

update.pointmass_fit <- function(object, draws, threads = getOption("pointmass.threads"), quiet = FALSE, ...) {
  origin <- origin_of(object)
  if (!run_exists(origin$run)) {
    abort("The fit's folder is gone or overwritten, so it cannot go on. To keep a folder, give pointmass() `out`.")
  }
  plain_result(origin$problem, extend_run(origin$run, as_count(draws), quiet, threads))
}

# Paths are for the engine to read. Of a list or a table, columns of labels or dates are left out unless the model uses them.
as_plain_data <- function(data, source) {
  if (is.character(data)) {
    return(paste0(ifelse(nzchar(names(data) %||% ""), paste0(names(data), "="), ""), absolute_path(data)))
  }
  if (is.environment(data)) {
    return(as_data(data, source, data))
  }
  require_named_list(data, "The data")
  as_arrays(as.list(data)[vapply(data, is.numeric, NA) | names(data) %in% model_words(source)], "the data")
}

plain_result <- function(problem, run) {
  draws <- read_draws(run)
  summary <- utils::read.csv(file.path(run$folder, "summary.csv"), na.strings = "NaN", encoding = "UTF-8")
  origin <- new_origin(problem, run, seq_len(run$draws))
  warn_if_doubtful(origin$verdict)
  structure(class = c("pointmass_fit", "pointmass"), origin = origin, list(
    draws = draws, summary = summary, verdict = origin$verdict, seed = origin$seed, folder = run$folder
  ))
}

print.pointmass_fit <- function(x, digits = 3, ...) {
  cat(sprintf("PointMass fit: %s of %s, seed %.0f.\n\n", counted(ncol(x$draws), "chain"), counted(nrow(x$draws), "draw"), x$seed))
  # A long array is shown by its ends.
  rows <- unlist(lapply(columns_by_variable(x$summary$variable), function(at) {
    if (length(at) > 20) c(utils::head(at, 2), utils::tail(at, 2)) else at
  }))
  table <- x$summary[rows, c("variable", "mean", "sd", "q2.5", "q50", "q97.5", "rhat", "ess_bulk", "ess_tail")]
  table[2:6] <- lapply(table[2:6], formatC, digits = digits, format = "fg")
  table$rhat <- sprintf("%.3f", table$rhat)
  table[8:9] <- round(table[8:9])
  print(table, row.names = FALSE)
  if (length(rows) < nrow(x$summary)) {
    cat(sprintf("summary() has all %d rows.\n", nrow(x$summary)))
  }
  cat("\n")
  print(x$verdict)
  invisible(x)
}
