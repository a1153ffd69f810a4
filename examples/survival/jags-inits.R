# From its own starting values JAGS has animals dead that are seen later, and stops.
list(z = ifelse(col(y) > first, 1, NA))
