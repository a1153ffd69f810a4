p <- 0.8
foo <- 3
