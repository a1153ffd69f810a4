# The entry for new code. Its arguments are the command's, and its summary is the engine's own.

pointmass <- function(model, data, monitor = NULL, inits = NULL, chains = 4, draws = 1000, warmup = NULL, thin = 1,
                      until_ess = NULL, seed = NULL, threads = getOption("pointmass.threads"), out = NULL, overwrite = FALSE,
                      flags = character(), quiet = FALSE, by = NULL, long = NULL, join = NULL, prior_only = FALSE) {
  require_folder_name(out)
  if (!isTRUE(prior_only) && !isFALSE(prior_only)) {
    abort("`prior_only` must be TRUE or FALSE.")
  }
  if (!is.null(by) && !is_string(by)) {
    abort("`by` must be the name of one column.")
  }
  source <- as_model_source(model)
  data <- as_engine_data(data, source, has_tables = length(c(by, long, join)) > 0)
  flags <- c(as.character(flags), repeated_flag("long", long), repeated_flag("join", join), if (prior_only) "--prior-only")
  problem <- new_problem(source, data, inits, as_count(chains), flags)
  # With no length set, the engine lets a rough fit go on.
  settings <- c(
    if (!missing(draws) || !missing(thin)) as_flags(draws = as_count(draws), thin = as_count(thin)),
    as_flags(monitor = monitor, warmup = warmup, until_ess = until_ess),
    as_flags(threads = threads), if (overwrite) "--overwrite"
  )
  seed <- if (is.null(seed)) new_seed() else as_count(seed, least = 0)
  if (!is.null(by)) {
    return(fit_groups(problem, settings, seed, out, by, quiet))
  }
  plain_result(problem, start_run(problem, settings, seed, out, quiet))
}

require_folder_name <- function(out) {
  if (!is.null(out) && !is_string(out)) {
    abort("`out` must be the path of a folder.")
  }
}

repeated_flag <- function(name, values) {
  if (!is.null(values) && !(is.character(values) && all(vapply(values, is_string, NA)))) {
    abort("`", name, "` must be text, as in \"", if (name == "long") "count[site,year]" else "year", "\".")
  }
  as.vector(rbind(rep(paste0("--", name), length(values)), values), "character")
}

resume_fit <- function(folder, draws = NULL, threads = getOption("pointmass.threads"), quiet = FALSE) {
  if (!is_string(folder)) {
    abort("`folder` must be the path of a run folder.")
  }
  plain_result(NULL, extend_run(new_run(folder), draws, quiet, threads))
}

# A label such as 007 stays text, while times that are years become numbers.
read_summary <- function(path) {
  table <- utils::read.csv(path, colClasses = "character", na.strings = c("NaN", "NA"), encoding = "UTF-8", check.names = FALSE)
  is_typed <- !names(table) %in% c("variable", "label", "location", "scenario_id")
  table[is_typed] <- lapply(table[is_typed], function(column) {
    if (all(is.na(column))) as.numeric(column) else utils::type.convert(column, as.is = TRUE)
  })
  table
}

label_columns <- function(summary) {
  labels <- summary[intersect(c("time", "label"), names(summary))]
  labels[] <- lapply(labels, function(column) ifelse(is.na(column), "", column))
  labels
}

plain_result <- function(problem, run) {
  draws <- read_draws(run)
  summary <- read_summary(file.path(run$folder, "summary.csv"))
  origin <- new_origin(problem, run, seq_len(run$draws))
  warn_if_doubtful(origin$verdict)
  structure(class = c("pointmass_fit", "pointmass"), origin = origin, list(
    draws = draws, summary = summary, verdict = origin$verdict, seed = origin$seed, folder = run$folder
  ))
}

print.pointmass_fit <- function(x, digits = 3, ...) {
  cat(sprintf("PointMass fit: %s of %s, seed %.0f.\n\n", counted(ncol(x$draws), "chain"), counted(nrow(x$draws), "draw"), x$seed))
  if (!is.null(origin_of(x)$run$manifest$settings$left_out)) {
    cat("These draws are from the priors alone.\n\n")
  }
  # A long array is shown by its ends.
  rows <- unlist(lapply(columns_by_variable(x$summary$variable), function(at) {
    if (length(at) > 20) c(utils::head(at, 2), utils::tail(at, 2)) else at
  }))
  table <- x$summary[rows, c("variable", "mean", "sd", "q2.5", "q50", "q97.5", "rhat", "ess_bulk", "ess_tail")]
  table[2:6] <- lapply(table[2:6], formatC, digits = digits, format = "fg")
  table$rhat <- sprintf("%.3f", table$rhat)
  table[8:9] <- round(table[8:9])
  print(cbind(table, label_columns(x$summary[rows, ])), row.names = FALSE)
  if (length(rows) < nrow(x$summary)) {
    cat(sprintf("summary() has all %d rows.\n", nrow(x$summary)))
  }
  cat("\n")
  print(x$verdict)
  invisible(x)
}
