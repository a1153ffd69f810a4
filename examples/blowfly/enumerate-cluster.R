#!/usr/bin/env Rscript
# Prints the reference rows of S[139], S[140], S[145] and R[145], by summing over all their values given draws of the rest.
#   enumerate-cluster.R RUN_DIR
# About a tenth of the posterior has S[139] = 0, which needs R[145] = 0 as well. A sampler that moves one series at a time
# almost never gets there, but these sums hardly depend on whether the draws of the rest did.
run <- commandArgs(TRUE)[1]
data <- read.csv(Sys.glob(file.path(run, "data", "*.csv")))
draws <- read.csv(file.path(run, "chain-1.csv"), comment.char = "#")
draws <- draws[round(seq(1, nrow(draws), length.out = 400)), ]

moments <- function(draw) {
  S <- function(t) draw[[paste0("S.", t)]]; R <- function(t) draw[[paste0("R.", t)]]; N <- function(t) S(t) + R(t)
  survival <- function(t) exp(-draw$delta * data$eps[t])
  births <- function(n, t) draw$P * n * exp(-n / 1000) * data$e[t]
  # The densities that have N[t] as a parent.
  children <- function(n, t) dpois(data$y[t], draw$phi * n) * dbinom(S(t + 1), n, survival(t + 1)) * dpois(R(t + 6), births(n, t + 6))
  small <- 0:9; recruits <- 0:180; survivors <- 680:880

  totals <- 680:1060
  late <- outer(recruits, survivors, function(r, s) children(totals, 145)[r + s - 679] * dbinom(survivors, N(144), survival(145))[s - 679])
  link <- outer(small, recruits, function(s, r) dpois(r, births(s + R(139), 145)))
  early <- outer(small, small, function(s, after) dbinom(s, N(138), survival(139)) * dpois(data$y[139], draw$phi * (s + R(139))) *
    dbinom(after, s + R(139), survival(140)) * children(after + R(140), 140))
  early_joint <- early * drop(link %*% rowSums(late))
  late_joint <- late * drop(rowSums(early) %*% link)
  two <- function(values, weights) c(weighted.mean(values, weights), weighted.mean(values^2, weights))
  c(two(small, rowSums(early_joint)), two(small, colSums(early_joint)), two(survivors, colSums(late_joint)), two(recruits, rowSums(late_joint)))
}

all <- sapply(seq_len(nrow(draws)), function(i) moments(draws[i, ]))
means <- all[c(1, 3, 5, 7), ]; squares <- all[c(2, 4, 6, 8), ]
cat(sprintf("%s,%.6g,%.5g,%.2g\n", c("S[139]", "S[140]", "S[145]", "R[145]"), rowMeans(means),
            sqrt(rowMeans(squares) - rowMeans(means)^2), apply(means, 1, sd) / sqrt(ncol(means))), sep = "")
