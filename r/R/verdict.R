# The engine's judgement of whether a fit can be trusted.

verdict <- function(fit) {
  origin_of(fit)$verdict
}

as_verdict <- function(json) {
  structure(class = "pointmass_verdict", list(
    trust = json$trust, headline = json$headline, findings = as.character(json$findings),
    advice = json$advice, suggested_draws = json$suggested_draws
  ))
}

verdict_text <- function(verdict) {
  c(paste0("Verdict: ", verdict$trust, ". ", verdict$headline), verdict$findings, verdict$advice)
}

print.pointmass_verdict <- function(x, ...) {
  writeLines(strwrap(verdict_text(x), exdent = 2))
  invisible(x)
}

warn_if_doubtful <- function(verdict) {
  if (verdict$trust != "good") {
    caution(paste(verdict_text(verdict), collapse = "\n"), class = "pointmass_verdict_warning")
  }
}

# Every result carries its origin: the problem, the run, which of the run's draws it kept, and the verdict on them.
new_origin <- function(problem, run, kept) {
  manifest <- run$manifest
  list(problem = problem, run = run, kept = kept, verdict = run$verdict, seed = manifest$seed, warmup = manifest$settings$warmup)
}

origin_of <- function(fit) {
  attr(fit, "origin") %||% abort("This is not a result of pointmass(), jags(), autojags() or r2jags().")
}
