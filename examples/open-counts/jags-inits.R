# From its own starting values JAGS has fewer animals than were counted, and stops.
most <- apply(y, c(1, 3), max) + 2
list(N = cbind(most[, 1], matrix(NA, sites, years - 1)), S = cbind(NA, matrix(1, sites, years - 1)), G = cbind(NA, most[, -1]))
