# From its own starting values JAGS has fewer animals than were counted, and stops.
most <- apply(y, 1:2, max) + 2
list(N = cbind(most[, 1], matrix(NA, nsites, nyears - 1)), S = cbind(NA, matrix(1, nsites, nyears - 1)), G = cbind(NA, most[, -1]))
