# Runs the pointmass command, under version 1 of its protocol.

# Gives the command's warnings, named by their codes. Its standard output goes to the file `output`, if there is one.
run_engine <- function(arguments, folder = NULL, output = NULL, quiet = TRUE) {
  progress <- progress_display(quiet)
  engine <- start_engine(c("--protocol", "1", arguments), folder, output)
  on.exit({
    stop_engine(engine)
    progress$clear()
  })
  said <- list()
  while (engine$is_incomplete_error()) {
    engine$poll_io(200)
    for (event in lapply(engine$read_error_lines(), as_event)) {
      if (event$type == "progress") {
        progress$show(event)
      } else if (event$type == "note" && !quiet) {
        progress$clear()
        message(in_r_terms(event))
      } else {
        said <- c(said, list(event))
      }
    }
  }
  engine$wait()
  warnings <- messages_of(events_of(said, "warning"))
  if (!identical(engine$get_exit_status(), 0L)) {
    lapply(warnings, caution)
    abort_engine(said, engine$get_exit_status())
  }
  warnings
}

start_engine <- function(arguments, folder, output) {
  command <- find_engine()
  # processx draws a name for the process from R's generator, which must not shift the user's random numbers.
  state <- globalenv()$.Random.seed
  on.exit(if (!is.null(state)) assign(".Random.seed", state, envir = globalenv()))
  tryCatch(
    process$new(
      command, unname(arguments),
      stdin = "|", stdout = output, stderr = "|", wd = folder, encoding = "UTF-8", windows_hide_window = TRUE
    ),
    error = function(failure) {
      abort("Cannot start ", command, ". This machine needs ", archive_name(), ".", class = "pointmass_engine_error")
    }
  )
}

# The request lets the chains save their state. A run survives the kill too.
stop_engine <- function(engine) {
  on.exit(engine$kill())
  if (engine$is_alive()) {
    try(engine$write_input("stop\n"), silent = TRUE)
    engine$wait(2000)
  }
}

# A flag and its value for each argument that is not NULL: as_flags(max_draws = 1e5) is c("--max-draws", "100000").
as_flags <- function(...) {
  values <- Filter(Negate(is.null), list(...))
  texts <- vapply(values, function(value) paste(format(value, scientific = FALSE, justify = "none"), collapse = ","), "")
  as.vector(rbind(sprintf("--%s", chartr("_", "-", names(values))), texts), "character")
}
