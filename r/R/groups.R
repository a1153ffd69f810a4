# One model fitted to each group of a table: a list of fits, named by their groups.

fit_groups <- function(problem, settings, seed, out, by, quiet) {
  inputs <- temporary_path()
  on.exit(unlink(inputs, recursive = TRUE))
  flags <- c(as_flags(chains = problem$chains, seed = seed), settings, problem$flags)
  sample_groups(c("fit", write_problem(problem, inputs), flags), inputs, out, by, quiet)
}

sample_groups <- function(arguments, inputs, out, by, quiet) {
  all <- new_run(out)
  arguments <- c(arguments, as_flags(by = by, out = all$folder), "--no-report")
  table <- file.path(all$folder, "groups.csv")
  # A group that fails does not stop the others. The engine names it, and ends with an error.
  said <- tryCatch(run_engine(arguments, inputs, quiet = quiet), pointmass_engine_error = function(failure) {
    if (identical(failure$code, "group") && file.exists(table)) failure$causes else stop(failure)
  })
  lapply(said, caution)
  groups <- utils::read.csv(table, colClasses = "character", na.strings = character(), encoding = "UTF-8")
  groups$group <- vapply(read_json(file.path(all$folder, "groups.json"))$groups, `[[`, "", "name")
  groups <- groups[groups$status %in% c("good", "rough", "unreliable"), ]
  fits <- lapply(file.path(all$folder, groups$folder), function(folder) {
    run <- new_run(folder)
    # A temporary folder lasts as long as any of its fits.
    run$all <- all
    suppressWarnings(plain_result(NULL, extend_run(run, NULL, quiet = TRUE)), "pointmass_verdict_warning")
  })
  new_fits(stats::setNames(fits, groups$group), by)
}

new_fits <- function(fits, by) {
  structure(fits, class = "pointmass_fits", by = by)
}

# Tables one below another, each under its name. Only some may have times or labels.
stack_groups <- function(tables) {
  columns <- unique(unlist(lapply(tables, names)))
  do.call(rbind, unname(Map(tables, names(tables), f = function(table, group) {
    table[setdiff(columns, names(table))] <- list(rep(NA, nrow(table)))
    cbind(group = rep(group, nrow(table)), table[columns])
  })))
}

stack_part <- function(results, part) {
  stack_groups(lapply(results, `[[`, part))
}

# The sentences of each result, after its group's name.
under_groups <- function(results, part) {
  as.character(unlist(Map(sprintf, "%s: %s", names(results), lapply(results, `[[`, part))))
}

# Calls `work` on each group. A group that is refused is left out with a warning, unless all are.
each_group <- function(groups, work, ...) {
  results <- Map(groups, names(groups), f = function(fit, group) {
    name_group <- function(warning) {
      caution("In group '", group, "': ", conditionMessage(warning))
      invokeRestart("muffleWarning")
    }
    tryCatch(withCallingHandlers(work(fit, ...), pointmass_warning = name_group), pointmass_input_error = identity)
  })
  is_refused <- vapply(results, inherits, NA, "pointmass_input_error")
  if (all(is_refused)) {
    if (length(results) == 0) abort("No group has a fit.") else stop(results[[1]])
  }
  reasons <- vapply(results[is_refused], conditionMessage, "")
  lapply(sprintf("Group '%s' is left out. %s", names(reasons), reasons), caution)
  results[!is_refused]
}

summary.pointmass_fits <- function(object, ...) {
  warn_unused(...)
  stack_groups(lapply(object, `[[`, "summary"))
}

print.pointmass_fits <- function(x, ...) {
  cat(sprintf("PointMass fits of %s, by %s.\n\n", counted(length(x), "group"), attr(x, "by")))
  trust <- vapply(x, function(fit) fit$verdict$trust, "")
  print(data.frame(group = names(x), verdict = trust), row.names = FALSE)
  cat("\nsummary() has the estimates of all. Each element is a fit of its own.\n")
  invisible(x)
}

forecast.pointmass_fits <- function(object, steps, future = NULL, seed = NULL, ...) {
  by <- attr(object, "by")
  each <- Map(object, names(object), f = function(fit, group) {
    if (is.data.frame(future) && by %in% names(future)) {
      future <- future[as.character(future[[by]]) == group, , drop = FALSE]
    }
    # Groups that shared a seed would share their future noise, and a total over them would vary too much.
    own_seed <- if (!is.null(seed)) (seed + fit$seed) %% .Machine$integer.max
    forecast(fit, steps, if (NROW(future) > 0) future, own_seed, ...)
  })
  hubs <- Map(each, names(each), f = function(one, group) {
    if (!is.null(one$hub)) one$hub$location <- ifelse(is.na(one$hub$location), group, paste0(group, ", ", one$hub$location))
    one$hub
  })
  structure(class = "pointmass_forecast", list(
    summary = stack_groups(lapply(each, `[[`, "summary")), draws = lapply(each, `[[`, "draws"), hub = do.call(rbind, unname(hubs))
  ))
}
