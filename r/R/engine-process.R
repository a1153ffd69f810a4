# Runs the pointmass command, and turns what it prints into progress, warnings and errors.

# Gives the command's warnings. Its standard output goes to the file `output`, if there is one.
run_engine <- function(arguments, folder = NULL, output = NULL, quiet = TRUE) {
  progress <- progress_display(quiet)
  engine <- start_engine(arguments, folder, output)
  on.exit({
    stop_engine(engine)
    progress$clear()
  })
  said <- character()
  while (engine$is_incomplete_error()) {
    engine$poll_io(200)
    lines <- sub("\r$", "", engine$read_error_lines())
    is_progress <- startsWith(lines, "Progress: ")
    lapply(lines[is_progress], progress$show)
    said <- c(said, lines[!is_progress])
  }
  engine$wait()
  messages <- split_messages(said)
  is_warning <- startsWith(messages, "Warning: ")
  warnings <- sub("^Warning: ", "", messages[is_warning])
  if (!identical(engine$get_exit_status(), 0L)) {
    lapply(warnings, caution)
    abort_engine(sub("^Error: ", "", messages[!is_warning]), engine$get_exit_status())
  }
  warnings
}

start_engine <- function(arguments, folder, output) {
  command <- find_engine()
  # processx draws a name for the process from R's generator, which must not shift the user's random numbers.
  state <- globalenv()$.Random.seed
  on.exit(if (!is.null(state)) assign(".Random.seed", state, envir = globalenv()))
  tryCatch(
    process$new(command, arguments, stdout = output, stderr = "|", wd = folder, encoding = "UTF-8", windows_hide_window = TRUE),
    error = function(failure) {
      abort("Cannot start ", command, ". This machine needs ", archive_name(), ".", class = "pointmass_engine_error")
    }
  )
}

# The signal lets the chains save their state. A run survives the kill too.
stop_engine <- function(engine) {
  on.exit(engine$kill())
  if (engine$is_alive()) {
    try(engine$interrupt(), silent = TRUE)
    engine$wait(2000)
  }
}

# A message starts with its kind, and may go on for several lines.
split_messages <- function(lines) {
  starts <- cumsum(grepl("^(Warning: |Error: |Stopped)", lines))
  vapply(split(lines, starts), paste, "", collapse = "\n", USE.NAMES = FALSE)
}

abort_engine <- function(messages, status) {
  text <- gsub("with --init", "with `inits`", paste(messages, collapse = "\n"), fixed = TRUE)
  if (grepl("^There is no option --(npy|progress|json|ignore-unknown|allow-no-observations)", text)) {
    abort(find_engine(), " is older than this package. Install ", archive_name(), ".", class = "pointmass_engine_error")
  }
  if (!identical(status, 2L)) {
    abort("The engine ended with status ", status, if (nzchar(text)) ": ", text, class = "pointmass_engine_error")
  }
  place <- regmatches(text, regexec("^([^\n]+?):([0-9]+):([0-9]+): ", text, perl = TRUE))[[1]]
  if (length(place) == 0) {
    abort(text)
  }
  abort(
    text,
    class = c("pointmass_model_error", "pointmass_input_error"),
    fields = list(file = place[2], line = as.integer(place[3]), column = as.integer(place[4]))
  )
}

# A console gets one line that is rewritten. A log gets the first line, and then one every ten seconds.
progress_display <- function(quiet, console = interactive()) {
  width <- 0
  shown_at <- -Inf
  show <- function(line) {
    text <- progress_text(line)
    now <- proc.time()[["elapsed"]]
    if (console) {
      width <<- max(width, nchar(text))
      message("\r", formatC(text, width = -width), appendLF = FALSE)
    } else if (now - shown_at >= 10) {
      shown_at <<- now
      message(text)
    }
  }
  clear <- function() {
    if (width > 0) message("\r", strrep(" ", width), "\r", appendLF = FALSE)
  }
  list(show = if (quiet) identity else show, clear = clear)
}

progress_text <- function(line) {
  field <- function(name) sub(paste0(".* ", name, "=(\\S+).*"), "\\1", line)
  left <- suppressWarnings(as.numeric(field("seconds_left")))
  paste0(
    switch(field("stage"), warmup = "Warming up", summary = "Summarising", "Sampling"),
    sprintf(": %.0f%%", floor(100 * as.numeric(field("fraction")))),
    if (!is.na(left)) sprintf(", about %.0f s left", ceiling(left))
  )
}

# A flag and its value for each argument that is not NULL: as_flags(max_draws = 1e5) is c("--max-draws", "100000").
as_flags <- function(...) {
  values <- Filter(Negate(is.null), list(...))
  texts <- vapply(values, function(value) paste(format(value, scientific = FALSE, justify = "none"), collapse = ","), "")
  as.vector(rbind(sprintf("--%s", chartr("_", "-", names(values))), texts), "character")
}
