# Sets models of the same observations side by side.

compare_fits <- function(..., last = NULL, steps = 1, along = NULL, seed = NULL, report = NULL, quiet = FALSE) {
  fits <- named_fits(list(...), as.list(substitute(list(...)))[-1])
  flags <- c(origin_flags(last, steps), assessment_flags(along, seed))
  if (!is.null(report) && !is_string(report)) {
    abort("`report` must be the path of a file.")
  }
  is_many <- vapply(fits, inherits, NA, "pointmass_fits")
  if (!any(is_many)) {
    return(compare_runs(fits, flags, report, quiet))
  }
  if (!all(is_many) || !all(vapply(fits, function(many) setequal(names(many), names(fits[[1]])), NA))) {
    abort("Fits by group can be compared only with other fits of the same groups.")
  }
  if (!is.null(report)) {
    abort("`report` is for single fits. Compare one group's, as in compare_fits(a$north, b$north, report = ).")
  }
  groups <- sapply(names(fits[[1]]), function(group) lapply(fits, `[[`, group), simplify = FALSE)
  stack_groups(each_group(groups, compare_runs, flags = flags, report = NULL, quiet = quiet))
}

# Each is known by its argument's name, or else by its variable's. One plain list of fits will also do.
named_fits <- function(fits, expressions) {
  if (length(fits) == 1 && is.list(fits[[1]]) && !is.object(fits[[1]])) {
    fits <- expressions <- fits[[1]]
  }
  if (length(fits) < 2) {
    abort("A comparison needs two fits or more.")
  }
  written <- paste("fit", seq_along(fits))
  is_variable <- vapply(expressions, is.name, NA)
  written[is_variable] <- vapply(expressions[is_variable], deparse, "")
  given <- names(fits) %||% rep("", length(fits))
  stats::setNames(fits, make.unique(ifelse(nzchar(given), given, written)))
}

compare_runs <- function(fits, flags, report, quiet) {
  folders <- vapply(fits, function(fit) lasting_run(origin_of(fit))$folder, "")
  # The engine knows the fits by their folders. The longest goes first, since one may start with another.
  rename <- function(text, titles = names(fits)) {
    Reduce(function(text, i) gsub(folders[i], titles[i], text, fixed = TRUE), order(-nchar(folders)), text)
  }
  output <- temporary_path()
  page <- temporary_path()
  on.exit(unlink(c(output, page)))
  arguments <- c("compare", folders, flags, "--json", if (is.null(report)) "--no-report" else c("--report", page))
  warnings <- tryCatch(run_engine(arguments, output = output, quiet = quiet), pointmass_input_error = function(failure) {
    failure$message <- rename(failure$message)
    stop(failure)
  })
  lapply(rename(warnings), caution)
  if (!is.null(report)) {
    escaped <- gsub("<", "&lt;", gsub("&", "&amp;", enc2utf8(names(fits)), fixed = TRUE), fixed = TRUE)
    writeLines(rename(readLines(page, encoding = "UTF-8"), escaped), page, useBytes = TRUE)
    copy_report(page, report)
  }
  columns <- paste0(rep(c("log_evidence", "log_score", "crps"), each = 3), c("", "_difference", "_se"))
  cbind(fit = names(fits), records_as_frame(read_json(output)$runs, character(), columns))
}
