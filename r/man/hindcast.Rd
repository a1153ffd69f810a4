\name{hindcast}
\alias{hindcast}
\alias{evidence}
\alias{compare_fits}
\title{Score and compare models}
\description{
  \code{hindcast()} forecasts the last observations from earlier times, with parameters that have seen no later data.
  \code{evidence()} estimates the log of the marginal likelihood. \code{compare_fits()} sets models of the same observations side
  by side, by both.
}
\usage{
hindcast(fit, last = NULL, steps = 1, along = NULL, seed = NULL, quiet = FALSE)

evidence(fit, seed = NULL, quiet = FALSE)

compare_fits(..., last = NULL, steps = 1, along = NULL, seed = NULL,
             report = NULL, quiet = FALSE)
}
\arguments{
  \item{fit}{A result of \code{pointmass()}, \code{jags()}, \code{autojags()} or \code{r2jags()}.}
  \item{...}{Two or more such results, or one list of them. Each is known by its argument's name, or else by its variable's.}
  \item{last}{How many origins to forecast from, back from the end. By default 10, or fewer for short data.}
  \item{steps}{How many times to forecast from each.}
  \item{along}{The subscript that is time: a loop's counter, or such as \code{"y[,j]"}.}
  \item{seed}{Fixes the results. By default, the fit's seed.}
  \item{report}{Where to write the comparison as one HTML page.}
  \item{quiet}{Whether to hide progress.}
}
\details{
  The evidence needs proper priors and a fit that has converged. It falls as a prior widens, and a warning says where that makes
  it arbitrary. \code{compare_fits()} uses the evidence and the hindcasts that a fit already has. A score that it cannot have is
  \code{NA}, and a warning says why.
}
\value{
  \code{hindcast()} gives a list of data frames: \code{scores} by variable and step (the log score, CRPS, coverage and MASE),
  \code{mohns_rho}, \code{forecasts}, and \code{retrospective}, the states as they were seen from each origin.

  \code{evidence()} gives a data frame of \code{log_evidence} and its \code{se}.

  \code{compare_fits()} gives a data frame with a row for each \code{fit}. It has \code{log_evidence}, \code{log_score} and
  \code{crps}, each with its \code{_difference} from the best and the \code{_se} of that.

  For fits with \code{by}, every data frame starts with \code{group}. A group that is refused is left out, with a warning.
}
\seealso{\code{\link{residual_checks}}, \code{\link{report}}}
\examples{
walk <- "model {
  s ~ dunif(0, 500)
  x[1] ~ dnorm(1000, 1.0E-5)
  for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], pow(s, -2)) }
  for (t in 1:length(y)) { y[t] ~ dnorm(x[t], pow(120, -2)) }
}"
flat <- "model {
  m ~ dnorm(1000, 1.0E-5)
  for (t in 1:length(y)) { y[t] ~ dnorm(m, pow(170, -2)) }
}"
\donttest{
if (!inherits(try(find_engine(), silent = TRUE), "try-error")) {
  fit <- pointmass(walk, list(y = Nile))
  print(hindcast(fit, last = 3))
  compare_fits(walk = fit, flat = pointmass(flat, list(y = Nile)), last = 3)
}
}
}
