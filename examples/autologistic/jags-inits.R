# From its own starting values JAGS has sites empty at which the species was seen, and stops.
list(z = matrix(1, sites, years))
