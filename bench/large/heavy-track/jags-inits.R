# The fix nearest to each step. From its own starting values JAGS does not find the track.
list(x = y[vapply(seq_len(steps), function(step) which.min(abs(before + part - step)), 1L), ])
