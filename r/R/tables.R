# Hands data to the engine as R holds them, so that a data frame is a table, and times, names and levels stay with their values.

# Gives paths for the engine to read, or an object to save for it. With `has_tables`, a list's data frames are tables too.
as_engine_data <- function(data, source, what = "The data", has_tables = FALSE) {
  if (is.character(data)) {
    return(paste0(ifelse(nzchar(names(data) %||% ""), paste0(names(data), "="), ""), absolute_path(data)))
  }
  if (is.environment(data)) {
    data <- Filter(could_be_data, mget(intersect(model_words(source), ls(data)), envir = data))
  }
  if (is_list_of_frames(data) && is.null(names(data))) {
    names(data) <- paste("table", seq_along(data))
  }
  require_named_list(data, what)
  object <- if (is.data.frame(data)) as_table(data) else as_members(as.list(data), source, what, has_tables)
  if (length(object) == 0) list() else structure(list(object), class = "pointmass_saved")
}

is_list_of_frames <- function(data) {
  is.list(data) && !is.data.frame(data) && length(data) > 0 && all(vapply(data, is.data.frame, NA))
}

# What the model does not name is left out, unless it is numbers or dates, which may give the times.
as_members <- function(values, source, what, has_tables) {
  is_used <- if (is.null(source)) rep(TRUE, length(values)) else names(values) %in% model_words(source)
  is_table <- vapply(values, is.data.frame, NA) & (!is_used | is.null(source)) & (has_tables || is_list_of_frames(values))
  is_kept <- !is_table & !vapply(values, is.null, NA) & (is_used | vapply(values, is.numeric, NA) | vapply(values, is_date, NA))
  arrays <- Map(as_member, values[is_kept], names(values)[is_kept], what)
  c(bundle_dated(arrays), lapply(values[is_table], as_table))
}

as_member <- function(value, name, what) {
  value <- as_column(if (is.data.frame(value)) as.matrix(value) else value)
  if (!typeof(value) %in% c("double", "integer", "logical") && !(is.character(value) && is.null(dim(value)))) {
    abort("'", name, "' in ", tolower(what), " holds ", typeof(value), " values. A model can use only numbers, and NA.")
  }
  value
}

# Vectors that are as long as one of dates or years are a table, whose order can then be checked.
bundle_dated <- function(arrays) {
  is_plain <- vapply(arrays, function(value) is.null(dim(value)) && is.null(names(value)) && !stats::is.ts(value), NA)
  times <- which(is_plain & lengths(arrays) > 1 & (vapply(arrays, is_date, NA) | tolower(names(arrays)) == "year"))
  if (length(times) == 0) {
    return(arrays)
  }
  is_bundled <- is_plain & lengths(arrays) == length(arrays[[times[1]]])
  c(arrays[!is_bundled], list("the vectors" = as_frame(arrays[is_bundled], .set_row_names(length(arrays[[times[1]]])))))
}

as_table <- function(frame) {
  columns <- lapply(as.list(frame), as_column)
  as_frame(Filter(is.atomic, columns), .row_names_info(frame, 0L))
}

as_frame <- function(columns, rows) {
  structure(columns, class = "data.frame", row.names = rows)
}

is_date <- function(value) {
  inherits(value, c("Date", "POSIXt"))
}

# The engine may not know R's time zones, so each moment goes with its offset from UTC.
as_column <- function(value) {
  if (inherits(value, "POSIXt")) {
    value <- as.POSIXct(value)
    clock <- as.POSIXct(format(value, "%Y-%m-%d %H:%M:%S"), "UTC", format = "%Y-%m-%d %H:%M:%S")
    attr(value, "utc_offset") <- as.numeric(clock) - floor(as.numeric(value))
  }
  value
}

# Gives the names under which the engine finds the data, once they are written into `folder`.
write_data <- function(data, folder, name = "data") {
  if (is.character(data)) {
    return(data)
  }
  file <- paste0(name, if (inherits(data, "pointmass_saved")) ".rds" else "-list.R")
  if (inherits(data, "pointmass_saved")) {
    saveRDS(data[[1]], file.path(folder, file), version = 2, compress = FALSE)
  } else {
    write_values(data, file.path(folder, file))
  }
  file
}
