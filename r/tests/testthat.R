library(testthat)
library(pointmass)

test_check("pointmass")
