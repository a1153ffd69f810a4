test_that("values reach the engine exactly, in R's order", {
  skip_without_engine()
  data <- list(
    A = array(c(1:11, -1e-300) / 7, c(2, 3, 2)), frame = data.frame(a = 1:2, b = c(TRUE, FALSE)), n = table(c(1, 1, 2)), top = Inf
  )
  model <- "model { z ~ dnorm(A[1, 1, 1] + frame[1, 1], 1) T(, top); n[1] ~ dpois(exp(z)); n[2] ~ dpois(1) }"
  fit <- without_verdict(jags(data, NULL, c("A", "frame", "n"), model, 1, n.iter = 1, DIC = FALSE, verbose = FALSE))
  expect_equal(fit$mean, list(A = data$A, frame = matrix(c(1, 2, 1, 0), 2), n = array(c(2, 1))), tolerance = 1e-8)
  file <- withr::local_tempfile()
  values <- list(a = c(pi, NA, -Inf, 1 / 3), m = matrix(c(0.1, 1e300), 1), empty = numeric())
  write_values(values, file)
  source(file, local = read <- new.env())
  expect_identical(mget(names(values), read), values)
})

test_that("bad arguments are refused by name, before the engine starts", {
  refused <- function(pattern, data = coin_data, inits = NULL, monitors = "p", model = coin_model, n.chains = 2, ...) {
    expect_error(jags(data, inits, monitors, model, n.chains, n.iter = 100, ...), pattern, class = "pointmass_input_error")
  }
  refused("'y' in the data is a factor", list(y = factor(1:3)))
  refused("'y' in the data holds character", list(y = c("1", "2")))
  refused("'y' in the data holds list", list(y = list(1, 2)))
  refused("every element has a name", list(y = 1, 2))
  refused("two elements called 'y'", list(y = 1, y = 2))
  refused("no such object", "no_such_data")
  refused("1 lists of starting values for 2 chains", inits = list(list(p = 0.5)))
  refused("Starting values must be a list", inits = function() 0.5)
  refused("Name the variables", monitors = 3)
  refused("no model file 'absent.bug'", model = "absent.bug")
  refused("The model must be", model = 1)
  refused("`n.chains` must be a whole number", n.chains = 0)
  refused("No draw would be kept", n.burnin = 100)
  refused("`n.thin` must be a whole number", n.thin = 0.5)
})

test_that("a model's words are found whatever the encoding of its comments", {
  file <- withr::local_tempfile()
  writeBin(c(charToRaw("model { # K"), as.raw(0xe9), charToRaw("ry\r\n a.b ~ dnorm(c_1, 1) /* d */ }")), file)
  expect_identical(model_words(as_model_source(file)), c("model", "a.b", "dnorm", "c_1"))
})

test_that("flags are written in full", {
  expect_identical(as_flags(draws = 1e5, none = NULL, monitor = c("a", "bc")), c("--draws", "100000", "--monitor", "a,bc"))
  expect_identical(as_flags(none = NULL), character())
})
