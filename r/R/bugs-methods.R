# What scripts do with the BUGSoutput of R2jags, and methods for the classes that other packages own.

# These results have exactly their namesakes' classes, which scripts test with ==. Where the package that owns a class is
# loaded, its own methods serve.
.onLoad <- function(libname, pkgname) {
  offer <- function(generic, class, method) {
    if (is.null(utils::getS3method(generic, class, optional = TRUE, envir = topenv()))) {
      registerS3method(generic, class, method, envir = topenv())
    }
  }
  offer("print", "bugs", print_bugs)
  offer("plot", "bugs", plot_bugs)
  offer("as.mcmc.list", "bugs", function(x, ...) bugs_chains(x, x$n.burnin + 1))
  offer("print", "mcarray", print_mcarray)
  offer("summary", "mcarray", summarise_mcarray)
  offer("print", "summary.mcarray", print_mcarray_summary)
  offer("as.mcmc.list", "mcarray", mcarray_chains)
  offer("print", "dic", print_dic)
  offer("print", "diffdic", print_diffdic)
  offer("-", "dic", function(e1, e2) diffdic(e1, e2))
}

# The columns are sorted as text, so x[10] comes before x[2].
bugs_chains <- function(output, start) {
  draws <- output$sims.array
  as_mcmc_list(draws[, , order(column_names(draws)), drop = FALSE], start, floor(output$n.thin))
}

print_bugs <- function(x, digits.summary = 1, ...) {
  cat(counted(x$n.chains, "chain"), " of ", counted(x$n.keep, "draw"), ".\n\n", sep = "")
  print(round(x$summary, digits.summary), ...)
  if (isTRUE(x$isDIC)) {
    cat(sprintf("\nDIC = %.1f, with the penalty var(deviance) / 2 = %.1f.\n", x[["DIC"]], x[["pV"]] %||% x[["pD"]]))
  }
  invisible(x)
}

# Medians with 50% and 95% intervals, in a panel for each variable.
plot_bugs <- function(x, display.parallel = FALSE, ...) {
  variables <- columns_by_variable(rownames(x$summary))
  previous <- graphics::par(mfrow = grDevices::n2mfrow(min(length(variables), 9)), mar = c(2.5, 2.5, 2, 0.8))
  on.exit(graphics::par(previous))
  for (name in names(variables)) {
    table <- x$summary[variables[[name]], , drop = FALSE]
    at <- seq_len(nrow(table))
    plot_with(list(...), list(
      x = at, y = table[, "50%"], ylim = range(table[, c("2.5%", "97.5%")], finite = TRUE), pch = 19, xaxt = "n", xlab = "",
      ylab = "", main = name
    ))
    graphics::axis(1, at, rownames(table))
    graphics::segments(at, table[, c("2.5%", "25%")], at, table[, c("97.5%", "75%")], lwd = rep(c(1, 3), each = length(at)))
  }
  invisible(NULL)
}

attach.jags <- function(x, overwrite = NA) {
  output <- x[["BUGSoutput"]] %||% abort("This is not a result of r2jags().")
  variables <- c(output$sims.list, n.sims = output$n.sims)
  hiding <- intersect(names(variables), ls(globalenv()))
  if (isTRUE(overwrite)) {
    rm(list = hiding, envir = globalenv())
  } else if (length(hiding) > 0) {
    caution("Your own ", toString(hiding), " will hide the draws. `overwrite = TRUE` removes yours.")
  }
  detach.jags()
  # To attach is this function's whole purpose, which R CMD check cannot know.
  invisible(do.call("attach", list(variables, name = "bugs.sims", warn.conflicts = FALSE)))
}

detach.jags <- function() {
  if ("bugs.sims" %in% search()) {
    detach("bugs.sims", character.only = TRUE)
  }
  invisible(NULL)
}
