# The conditions that the package signals, and the checks of arguments that all entries share.

abort <- function(..., class = "pointmass_input_error", fields = list()) {
  stop(structure(c(list(message = paste0(...), call = NULL), fields), class = c(class, "pointmass_error", "error", "condition")))
}

caution <- function(..., class = NULL) {
  warning(warningCondition(paste0(...), class = c(class, "pointmass_warning")))
}

# Checks that an argument is one whole number, and gives it back as an integer.
as_count <- function(value, least = 1, name = deparse(substitute(value))) {
  is_count <- is.numeric(value) && length(value) == 1 && isTRUE(value >= least & value <= .Machine$integer.max & value %% 1 == 0)
  if (!is_count) {
    abort("`", name, "` must be a whole number of at least ", least, ".")
  }
  as.integer(value)
}

# For a stand-in whose namesake has arguments that do nothing here. They are not evaluated.
warn_unused <- function(..., except = NULL) {
  unused <- setdiff(...names() %||% rep("", ...length()), except)
  if (length(unused) > 0) {
    caution("These arguments are ignored: ", toString(ifelse(is.na(unused) | unused == "", "(unnamed)", unused)), ".")
  }
}

is_string <- function(value) {
  is.character(value) && length(value) == 1 && !is.na(value) && nzchar(value)
}

counted <- function(count, noun) {
  paste0(formatC(count, format = "d", big.mark = ","), " ", noun, if (count != 1) "s")
}

# R has this itself only from version 4.4.
`%||%` <- function(value, otherwise) {
  if (is.null(value)) otherwise else value
}
