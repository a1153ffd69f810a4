sd_obs <- 100
