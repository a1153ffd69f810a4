# A folder with a shell script in the engine's place.
fake_engine <- function(script, folder = withr::local_tempdir(.local_envir = parent.frame())) {
  testthat::skip_on_os("windows")
  dir.create(folder, showWarnings = FALSE)
  path <- file.path(folder, "pointmass")
  writeLines(c("#!/bin/sh", script), path)
  Sys.chmod(path, "755")
  normalizePath(path)
}

# No engine is to be found until the test ends.
hide_engine <- function(test = parent.frame()) {
  home <- withr::local_tempdir(.local_envir = test)
  withr::local_options(pointmass.engine = NULL, .local_envir = test)
  withr::local_envvar(POINTMASS = "", PATH = "/usr/bin:/bin", HOME = home, R_USER_DATA_DIR = home, .local_envir = test)
  testthat::skip_if(nzchar(Sys.which("pointmass")), "The engine is installed for the whole system.")
}

fake_archive <- function(script, folder = withr::local_tempdir(.local_envir = parent.frame())) {
  withr::local_dir(folder)
  fake_engine(script, "pointmass-9-test")
  utils::tar("engine.tar.gz", "pointmass-9-test", compression = "gzip", tar = "internal")
  normalizePath("engine.tar.gz")
}

test_that("the option comes before the environment, and that before the PATH", {
  engines <- c(fake_engine(""), fake_engine(""), fake_engine(""))
  hide_engine()
  expect_error(find_engine(), "install_engine", class = "pointmass_engine_error")
  withr::local_path(dirname(engines[1]))
  expect_identical(find_engine(), engines[1])
  withr::local_envvar(POINTMASS = engines[2])
  expect_identical(find_engine(), engines[2])
  withr::local_options(pointmass.engine = dirname(engines[3]))
  expect_identical(find_engine(), engines[3])
  withr::local_options(pointmass.engine = "/no/such/engine")
  expect_error(find_engine(), "pointmass.engine is '/no/such/engine'")
})

test_that("an archive is installed from a path or a URL, and a bad one leaves the engine alone", {
  hide_engine()
  expect_message(install_engine(fake_archive("echo 8.0+abc")), "PointMass 8.0 in")
  expect_message(install_engine(paste0("file://", fake_archive("echo 9.0"))), "PointMass 9.0 in")
  expect_error(install_engine(fake_archive("exit 1")), "does not run on this machine")
  text <- withr::local_tempfile(lines = "<html>Not found</html>")
  expect_error(install_engine(text), "damaged|holds no")
  writeLines("PK, but no more of a zip file", text)
  expect_error(install_engine(text), "damaged")
  expect_error(install_engine("absent.zip"), "no file 'absent.zip'")
  expect_error(install_engine("file:///no/such/archive.zip"), "Cannot download")
  expect_identical(engine_version(find_engine()), "9.0")
  expect_identical(list.files(dirname(engine_folder())), "engine")
})

test_that("each platform is told the name of its archive", {
  expect_match(archive_name("Windows", "x86-64"), "^pointmass-[0-9.]+-win-x64.zip$")
  expect_match(archive_name("Darwin", "arm64"), "-osx-arm64.tar.gz$")
  expect_match(archive_name("Linux", "aarch64"), "-linux-arm64.tar.gz$")
})

# An engine that says these events and lines, and ends with a status.
speaking_engine <- function(status, ..., folder = withr::local_tempdir(.local_envir = parent.frame())) {
  said <- list(list(type = "hello", protocol = 1), ...)
  lines <- vapply(said, function(event) if (is.list(event)) jsonlite::toJSON(event, auto_unbox = TRUE) else event, "")
  fake_engine(c("cat >&2 <<'END'", paste0(lines, "\r"), "END", paste("exit", status)), folder)
}

test_that("an engine that is old or that fails is no fault of the input", {
  withr::local_options(pointmass.engine = fake_engine("echo 'Error: There is no option --protocol.' >&2; exit 2"))
  expect_error(run_engine("fit"), "older than this package", class = "pointmass_engine_error")
  withr::local_options(pointmass.engine = speaking_engine(
    1, list(type = "warning", message = "a\n b"), list(type = "error", message = "disk full", code = "system")
  ))
  expect_warning(expect_error(run_engine("fit"), "status 1: disk full", class = "pointmass_engine_error"), "^a\n b$")
  withr::local_options(pointmass.engine = speaking_engine(134, "Stack overflow.", "{ 12"))
  expect_error(run_engine("fit"), "status 134: Stack overflow.*12", class = "pointmass_engine_error")
})

test_that("an error has the engine's place and code, and its advice is in R's terms", {
  advice <- list(list(text = "--by site", name = "by", value = "site"), list(text = "--thin", name = "thin"))
  error <- list(type = "error", message = "Add --by site or --thin.", code = "input", file = "a.csv", line = 3, options = advice)
  withr::local_options(pointmass.engine = speaking_engine(2, error))
  failure <- expect_error(run_engine("fit"), "^Add `by = \"site\"` or --thin.$", class = "pointmass_input_error")
  expect_identical(failure[c("code", "file", "line")], list(code = "input", file = "a.csv", line = 3L))
  expect_false(inherits(failure, "pointmass_model_error"))
})

test_that("notes are messages, and events of later engines are passed over", {
  withr::local_options(pointmass.engine = speaking_engine(
    0, list(type = "novelty"), list(type = "note", message = "Added."), list(type = "warning", message = "Hm.", code = "new")
  ))
  expect_message(expect_identical(run_engine("fit", quiet = FALSE), c(new = "Hm.")), "^Added")
  expect_silent(run_engine("fit"))
})

test_that("running the engine leaves R's generator alone", {
  withr::local_options(pointmass.engine = fake_engine(""))
  withr::local_seed(1)
  before <- .Random.seed
  run_engine("fit")
  expect_identical(.Random.seed, before)
})

test_that("progress rewrites one line of a console, and is sparing in a log", {
  events <- list(list(stage = "warmup", fraction = 0.42, seconds_left = 3.1), list(stage = "summary", fraction = 1))
  shown <- function(...) capture_messages(lapply(events, progress_display(...)$show))
  expect_identical(shown(FALSE, console = TRUE), c("\rWarming up: 42%, about 4 s left", "\rSummarising: 100%              "))
  expect_identical(shown(FALSE, console = FALSE), "Warming up: 42%, about 4 s left\n")
  expect_length(shown(TRUE), 0)
})

test_that("an interrupt stops the engine, and keeps the run", {
  skip_without_engine()
  skip_on_os("windows")
  folder <- withr::local_tempfile()
  script <- withr::local_tempfile(lines = deparse(bquote({
    .libPaths(.(.libPaths()))
    options(pointmass.engine = .(find_engine()))
    tryCatch(
      pointmass::pointmass(.(coin_model), .(coin_data), draws = 1e5, thin = 1e4, threads = 1, out = .(folder)),
      interrupt = function(condition) message("Interrupted")
    )
    Sys.sleep(300)
  })))
  r <- process$new(file.path(R.home("bin"), "Rscript"), script, stderr = "|", env = c("current", R_TESTS = ""))
  withr::defer(r$kill_tree())
  await <- function(pattern) {
    deadline <- Sys.time() + 120
    while (r$is_alive() && Sys.time() < deadline) {
      r$poll_io(200)
      if (any(grepl(pattern, r$read_error_lines()))) return(TRUE)
    }
    FALSE
  }
  expect_true(await("%"))
  children <- function() ps::ps_children(r$as_ps_handle())
  expect_length(children(), 1)
  r$interrupt()
  expect_true(await("Interrupted"))
  expect_length(children(), 0)
  expect_true(file.exists(file.path(folder, "run.json")))
})
