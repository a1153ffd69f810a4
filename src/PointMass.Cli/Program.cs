return new System.CommandLine.RootCommand("Fits Bayesian state-space models written in BUGS.").Parse(args).Invoke();
