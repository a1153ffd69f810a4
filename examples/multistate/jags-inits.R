# From its own starting values JAGS has animals where they were not seen, and stops.
list(z = ifelse(col(y) > first, ifelse(y == 2, 2, 1), NA))
