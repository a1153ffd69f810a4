# Turns the events of the engine's protocol into progress, warnings and errors.

# A line that is not an event comes from the .NET runtime, as when it crashes.
as_event <- function(line) {
  event <- tryCatch(jsonlite::parse_json(line), error = function(failure) NULL)
  if (is.list(event) && is_string(event[["type"]])) event else list(type = "other", message = line)
}

events_of <- function(events, types) {
  Filter(function(event) event$type %in% types, events)
}

# The messages of events, in R's terms and named by their codes.
messages_of <- function(events) {
  stats::setNames(vapply(events, in_r_terms, ""), vapply(events, function(event) event[["code"]] %||% "", ""))
}

# The engine's advice names its own options.
in_r_terms <- function(event) {
  text <- event$message
  for (option in event[["options"]]) {
    argument <- if (option$name %in% c("long", "along", "join", "by") && !is.null(option[["value"]])) {
      paste(option$name, "=", encodeString(option$value, quote = "\""))
    } else {
      switch(option$name, init = "inits", overwrite = "overwrite = TRUE", `prior-only` = "prior_only = TRUE")
    }
    if (!is.null(argument)) {
      text <- gsub(option$text, paste0("`", argument, "`"), text, fixed = TRUE)
    }
  }
  text
}

# The condition has the engine's `code` for its first error, and the messages of all as `causes`.
abort_engine <- function(events, status) {
  if (identical(status, 2L) && length(events_of(events, "hello")) == 0) {
    abort(find_engine(), " is older than this package. Install ", archive_name(), ".", class = "pointmass_engine_error")
  }
  first <- c(events_of(events, "error"), list(list()))[[1]]
  causes <- unname(messages_of(events_of(events, c("error", "other"))))
  text <- paste(causes, collapse = "\n")
  fields <- list(code = first[["code"]], causes = causes)
  if (!identical(status, 2L)) {
    text <- paste0("The engine ended with status ", status, if (nzchar(text)) ": ", text)
    abort(text, class = "pointmass_engine_error", fields = fields)
  }
  place <- first[intersect(c("file", "line", "column"), names(first))]
  abort(text, class = c(if (!is.null(place$column)) "pointmass_model_error", "pointmass_input_error"), fields = c(fields, place))
}

# A console gets one line that is rewritten. A log gets the first line, and then one every ten seconds.
progress_display <- function(quiet, console = interactive()) {
  width <- 0
  shown_at <- -Inf
  show <- function(event) {
    text <- progress_text(event)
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
    width <<- 0
  }
  list(show = if (quiet) identity else show, clear = clear)
}

progress_text <- function(event) {
  stage <- switch(event$stage,
    warmup = "Warming up", sampling = "Sampling", summary = "Summarising", filtering = "Filtering", integrating = "Integrating",
    hindcasting = "Hindcasting", compiling = "Compiling", starting = "Searching for modes and starts", "Working"
  )
  left <- event[["seconds_left"]]
  done <- sprintf("%s: %.0f%%", stage, floor(100 * event$fraction))
  paste0(done, if (!is.null(left)) sprintf(", about %.0f s left", ceiling(left)))
}
