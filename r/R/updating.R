# update() for the results of pointmass(): more draws, or new data.

update.pointmass_fit <- function(object, draws = NULL, threads = getOption("pointmass.threads"), quiet = FALSE, ...,
                                 newdata = NULL, out = NULL, overwrite = FALSE, seed = NULL, long = NULL) {
  request <- update_request(draws, newdata, threads, out, overwrite, seed, long, ...)
  origin <- origin_of(object)
  if (!run_exists(origin$run)) {
    abort("The fit's folder is gone or overwritten, so it cannot go on. To keep a folder, give pointmass() `out`.")
  }
  if (is.null(request$newdata)) {
    draws <- request$draws %||% origin$verdict$suggested_draws %||% (2 * nrow(object$draws))
    return(plain_result(origin$problem, extend_run(origin$run, draws, quiet, threads)))
  }
  inputs <- temporary_path()
  on.exit(unlink(inputs, recursive = TRUE))
  run <- new_run(out)
  files <- write_newdata(request$newdata, origin$run, inputs, has_tables = !is.null(long))
  sample_run(run, c("update", origin$run$folder, files, as_flags(out = run$folder), request$flags), quiet, inputs)
  plain_result(NULL, if (isTRUE(request$draws > run$draws)) extend_run(run, request$draws, quiet, threads) else run)
}

update.pointmass_fits <- function(object, draws = NULL, threads = getOption("pointmass.threads"), quiet = FALSE, ...,
                                  newdata = NULL, out = NULL, overwrite = FALSE, seed = NULL, long = NULL) {
  request <- update_request(draws, newdata, threads, out, overwrite, seed, long, ...)
  by <- attr(object, "by")
  if (!is.null(request$newdata)) {
    first <- if (length(object) > 0) origin_of(object[[1]])$run
    if (!run_exists(first)) {
      abort("The fits' folder is gone or overwritten, so they cannot go on. To keep a folder, give pointmass() `out`.")
    }
    inputs <- temporary_path()
    on.exit(unlink(inputs, recursive = TRUE))
    files <- write_newdata(request$newdata, first, inputs, has_tables = TRUE)
    object <- sample_groups(c("update", first$all$folder, files, request$flags), inputs, out, by, quiet)
  }
  is_short <- vapply(object, function(fit) is.null(request$newdata) || isTRUE(request$draws > nrow(fit$draws)), NA)
  object[is_short] <- lapply(object[is_short], update, request$draws, threads, quiet)
  object
}

# The second argument is the draws, unless it can only be data.
update_request <- function(draws, newdata, threads, out, overwrite, seed, long, ...) {
  if (any(c("data", "model") %in% ...names())) {
    abort("update() only adds draws, or the rows of `newdata`. To fit other data or another model, call pointmass() again.")
  }
  warn_unused(...)
  if (is.null(newdata) && is_data_argument(draws)) {
    newdata <- draws
    draws <- NULL
  }
  require_folder_name(out)
  flags <- c(as_flags(seed = if (!is.null(seed)) as_count(seed, least = 0)), repeated_flag("long", long))
  flags <- c(flags, if (isTRUE(overwrite)) "--overwrite")
  if (is.null(newdata) && length(c(out, flags)) > 0) {
    caution("`out`, `overwrite`, `seed` and `long` are ignored without `newdata`.")
  }
  list(draws = if (!is.null(draws)) as_count(draws), newdata = newdata, flags = c(flags, as_flags(threads = threads)))
}

is_data_argument <- function(value) {
  is.list(value) || (is.character(value) && length(value) > 0 && all(file.exists(value)))
}

write_newdata <- function(newdata, run, folder, has_tables) {
  data <- as_engine_data(newdata, string_source(file.path(run$folder, "model.bug")), "The new data", has_tables)
  if (length(data) == 0) {
    abort("`newdata` holds nothing that the model can use.")
  }
  dir.create(folder)
  write_data(data, folder, "new")
}

# For the stand-ins, whose update() only runs the chains on. To ignore new data there would pass for having used them.
refuse_newdata <- function(...) {
  if ("newdata" %in% ...names()) {
    abort("Here update() only runs the chains on, as in JAGS. `newdata` is for the results of pointmass().")
  }
}
