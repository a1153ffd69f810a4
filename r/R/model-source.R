# Takes a model in any form that R users write one, and keeps it as the name and bytes of a file.

# Quoted code may call nimbleFunctions, which are looked for in `caller`.
as_model_source <- function(model, caller = parent.frame(2)) {
  if (inherits(model, "connection")) {
    return(text_source(read_connection(model)))
  }
  if (is.function(model)) {
    return(text_source(paste("model", code_text(body(model)))))
  }
  if (is.call(model)) {
    return(nimble_source(model, caller))
  }
  if (!is.character(model) || length(model) == 0 || anyNA(model)) {
    abort("The model must be a file's path, the model's text, a connection, a function or quoted code.")
  }
  string_source(model)
}

string_source <- function(model) {
  if (length(model) == 1 && !grepl("\n", model, fixed = TRUE) && !is.null(first_file(model))) {
    # The engine's messages give this name, which must not look like an option.
    list(file = sub("^-", "_", basename(model)), bytes = readBin(model, "raw", file.size(model)))
  } else if (any(grepl("{", model, fixed = TRUE))) {
    text_source(model)
  } else {
    abort("There is no model file '", model[1], "' in ", getwd(), ".")
  }
}

text_source <- function(lines) {
  list(file = "model-text", bytes = charToRaw(enc2utf8(paste0(lines, "\n", collapse = ""))))
}

read_connection <- function(connection) {
  if (!isOpen(connection)) {
    open(connection, "rt")
    on.exit(close(connection))
  }
  readLines(connection, warn = FALSE)
}

code_text <- function(code) {
  if (!is.call(code) || !identical(code[[1]], as.name("{"))) {
    code <- call("{", code)
  }
  paste(deparse(code, width.cutoff = 500, control = NULL), collapse = "\n")
}

# Comments may be in any encoding, but names are ASCII.
model_text <- function(source) {
  iconv(rawToChar(source$bytes[source$bytes != 0]), "UTF-8", "UTF-8", sub = "?")
}

# Every word outside comments that could name a variable.
model_words <- function(source) {
  code <- gsub("(?s)#[^\r\n]*|/\\*.*?\\*/", " ", model_text(source), perl = TRUE)
  unique(regmatches(code, gregexpr("\\p{L}[\\p{L}\\p{N}._]*", code, perl = TRUE))[[1]])
}
