# From its own starting values JAGS has billions of birds, and may never come down.
list(N1 = ceiling(count / 2), Nad = rep(min(count) %/% 2, length(count)))
