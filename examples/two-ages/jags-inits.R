list(adult = c(1.5, -0.25), young = c(0.5, -0.2), sd_count = 70, brood = 0.36, reported = 0.02,
     A = rep(1100, years), J = rep(250, years))
