# From its own starting values JAGS has fewer cases than were reported, and stops.
list(cases = reported + 1, recoveries = reported * 0 + 1)
