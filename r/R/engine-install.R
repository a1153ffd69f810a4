# Finds the pointmass command, and installs it from an archive.

find_engine <- function() {
  settings <- c("The option pointmass.engine" = getOption("pointmass.engine", ""), "POINTMASS" = Sys.getenv("POINTMASS"))
  for (setting in names(settings)[nzchar(settings)]) {
    named <- path.expand(settings[[setting]])
    return(first_file(c(named, file.path(named, engine_name()), Sys.which(named))) %||% abort(
      setting, " is '", named, "', which is neither the pointmass command nor its folder.",
      class = "pointmass_engine_error"
    ))
  }
  home <- Sys.getenv(if (.Platform$OS.type == "windows") "USERPROFILE" else "HOME")
  usual <- file.path(c(engine_folder(), file.path(home, ".dotnet", "tools")), engine_name())
  first_file(c(Sys.which("pointmass"), usual)) %||% abort(
    "The pointmass command was not found. Install it with install_engine(\"", archive_name(), "\"), ",
    "or set options(pointmass.engine = ) to its path. See ?install_engine.",
    class = "pointmass_engine_error"
  )
}

install_engine <- function(archive) {
  if (missing(archive) || !is_string(archive)) {
    abort("Give the path or URL of the archive for this machine, ", archive_name(), ". See ?install_engine.")
  }
  # Unpacked beside its final place, the new engine replaces the old by renaming, and only once it has run.
  target <- engine_folder()
  scratch <- tempfile("installing-", dirname(target))
  if (!dir.create(scratch, recursive = TRUE, showWarnings = FALSE)) {
    abort("Cannot write to ", dirname(target), ".", class = "pointmass_engine_error")
  }
  on.exit(unlink(scratch, recursive = TRUE))
  unpacked <- unpack_engine(archive, scratch)
  version <- engine_version(unpacked) %||% abort_archive(archive, "does not run on this machine")
  old <- file.path(scratch, "old")
  if (!((!dir.exists(target) || file.rename(target, old)) && file.rename(dirname(unpacked), target))) {
    if (dir.exists(old)) file.rename(old, target)
    abort("Cannot replace ", target, ". Stop any fit that is running, and try again.", class = "pointmass_engine_error")
  }
  installed <- normalizePath(file.path(target, engine_name()))
  message("Installed PointMass ", version, " in ", target, ".")
  if (find_engine() != installed) {
    caution("R will still use ", find_engine(), ", which an option, POINTMASS or the PATH names.")
  }
  invisible(installed)
}

# Gives the path of the command, unpacked under `scratch`.
unpack_engine <- function(archive, scratch) {
  file <- if (grepl("^(https?|file)://", archive)) download(archive, file.path(scratch, "archive")) else archive
  if (is.null(first_file(file))) {
    abort("There is no file '", archive, "'.")
  }
  folder <- file.path(scratch, "new")
  refuse <- function(failure) abort_archive(archive, "is damaged, or is not a .zip or .tar.gz archive")
  tryCatch(error = refuse, {
    if (identical(readBin(file, "raw", 2), charToRaw("PK"))) {
      tryCatch(utils::unzip(file, exdir = folder), warning = refuse)
    } else {
      # Unlike the system's tar on macOS, R's own does not pass a browser's quarantine on to the files.
      suppressWarnings(utils::untar(file, exdir = folder, tar = "internal"))
    }
  })
  first_file(file.path(list.dirs(folder, recursive = FALSE), engine_name())) %||%
    abort_archive(archive, "holds no ", engine_name(), " command")
}

download <- function(url, file) {
  previous <- options(timeout = max(900, getOption("timeout")))
  on.exit(options(previous))
  # The cause, such as an HTTP status, is in the last warning before the error.
  cause <- NULL
  tryCatch(
    withCallingHandlers(utils::download.file(url, file, mode = "wb", quiet = !interactive()), warning = function(condition) {
      cause <<- condition
      invokeRestart("muffleWarning")
    }),
    error = function(failure) abort("Cannot download ", url, ": ", conditionMessage(cause %||% failure))
  )
  file
}

abort_archive <- function(archive, ...) {
  abort("'", archive, "' ", ..., ". This machine needs ", archive_name(), ".")
}

# NULL if the command does not run.
engine_version <- function(command) {
  tryCatch(sub("[+[:space:]].*", "", processx::run(command, "--version", timeout = 120)$stdout), error = function(failure) NULL)
}

engine_folder <- function() {
  file.path(tools::R_user_dir("pointmass", "data"), "engine")
}

engine_name <- function() {
  if (.Platform$OS.type == "windows") "pointmass.exe" else "pointmass"
}

archive_name <- function(system = Sys.info()[["sysname"]], machine = Sys.info()[["machine"]]) {
  paste0(
    "pointmass-", utils::packageVersion("pointmass"), "-", switch(system, Windows = "win", Darwin = "osx", "linux"),
    if (grepl("^(arm|aarch)", machine, ignore.case = TRUE)) "-arm64" else "-x64",
    if (system == "Windows") ".zip" else ".tar.gz"
  )
}

first_file <- function(paths) {
  found <- paths[file.exists(paths) & !dir.exists(paths)]
  if (length(found) > 0) normalizePath(found[[1]])
}
