# From its own starting values JAGS puts the censored measurements above the limit, and stops.
list(y = ifelse(detected == 1, NA, limit - 0.5))
