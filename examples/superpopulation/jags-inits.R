# From its own starting values JAGS has animals absent that were seen, and stops.
list(z = matrix(1, rows, years))
