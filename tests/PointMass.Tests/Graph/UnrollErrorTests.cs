namespace PointMass.Tests.Graph;

public class UnrollErrorTests
{
    private const string Data = "n=3; y=1,2.5,3; w=1,NA,3; M=2x2:1,2,3,4; rainfall=1,2,3";

    [Theory]
    [InlineData(
        "a <- rainfal[1]",
        "2:6",
        "'rainfal' is neither defined in the model nor given in the data. Did you mean 'rainfall' in the data?")]
    [InlineData(
        "sigma ~ dunif(0, 1); a <- sigam", "2:27", "Did you mean 'sigma'? A constant can be given with --set sigam=VALUE")]
    [InlineData("for (t in 1:n) a[t] <- 1; b <- t", "2:32", "It is a counter only inside its own loop.")]
    [InlineData("a <- other[1]", "2:6", "The data have n, y, w, M, rainfall.")]
    [InlineData("a <- pi", "2:6", "add pi <- 3.14159")]
    [InlineData("a ~ dnrom(0, 1)", "2:5", "the law 'dnrom' is not supported. Did you mean 'dnorm'?")]
    [InlineData("a ~ exp(1)", "2:5", "exp is a function, so it takes '<-'")]
    [InlineData("a <- dnorm(0, 1)", "2:6", "dnorm is a law, so it takes '~'")]
    [InlineData("a <- sqr(2)", "2:6", "the function 'sqr' is not supported. Did you mean 'sqrt'?")]
    [InlineData("x[1] <- 1; a <- x(1)", "2:17", "Subscripts take square brackets: x[...]")]
    [InlineData("sqrt(a) <- 1", "2:1", "'sqrt' is not a link function")]
    [InlineData("a <- pow(2)", "2:6", "pow takes 2 arguments, not 1")]
    [InlineData("a <- sum()", "2:6", "sum takes at least 1 argument, not 0")]
    [InlineData("a <- step(n = 3)", "2:11", "takes no named argument")]
    [InlineData("a ~ dnorm(0)", "2:5", "dnorm takes 2 arguments, not 1")]
    [InlineData("a ~ dnorm(y, 1)", "2:5", "must be one number, but it has 3 elements")]
    [InlineData("for (t in 1:n) a[t] <- t[1]", "2:24", "'t' is a loop's counter here, so it takes no subscript")]
    [InlineData("for (t in 1:n) t <- 1", "2:16", "'t' is a loop's counter here, so it cannot be defined")]
    public void Names_are_checked(string model, string place, string cause) => AssertRefused(model, place, cause);

    [Theory]
    [InlineData("for (t in 1:n) x[t] ~ dnorm(x[t - 1], 1)", "2:29", "x[0] is out of range: subscripts start at 1 (at t = 1).")]
    [InlineData("for (t in 1:4) y[t] ~ dnorm(0, 1)", "2:16", "y[4] is out of range: y is a vector of 3 in data.csv (at t = 4).")]
    [InlineData("for (t in 1:n-1) x[t] <- 1", "2:18", "On line 2, note that a:b-1 means (a:b)-1")]
    [InlineData("a <- M[1, 2:3]", "2:6", "M[1,3] is out of range: M is a 2 x 2 matrix in data.csv.")]
    [InlineData("a <- M[3]", "2:6", "M has 1 subscript here, but M is a 2 x 2 matrix")]
    [InlineData("a <- y[y[2]]", "2:8", "a subscript must be a whole number, but this is 2.5")]
    [InlineData("a <- y[3:2]", "2:9", "the range 3:2 is empty")]
    [InlineData("for (t in 1:y[2]) a[t] <- 1", "2:13", "an end of a range must be a whole number, but this is 2.5")]
    [InlineData("for (t in 1:y) a[t] <- 1", "2:13", "an end of a range must be one number, but this is a vector of 3. A column")]
    [InlineData("for (t in y) a[t] <- 1", "2:11", "a loop's counter must be a whole number")]
    [InlineData("for (t in 1e10) a <- 1", "2:11", "a loop's counter cannot be as large as 10000000000")]
    [InlineData("k ~ dpois(1); a <- sum(y[1:k])", "2:28", "a range that depends on an unknown is not supported")]
    [InlineData(
        "for (t in 1:length(rain)) rain[t] ~ dexp(1)", "2:20", "needs 'rain', which is not in the data. The data have n, y")]
    [InlineData("k[1] <- 2; a[k[1]] <- 1", "2:14", "compute it in a data { } block")]
    [InlineData("k <- k + 1; a[k] <- 1", "2:6", "'k' is defined by a cycle")]
    [InlineData("a[w[2]] <- 1", "2:3", "w[2] is missing in data.csv, but a loop or a subscript needs its value")]
    [InlineData("x[1, ] <- y", "2:1", "nothing says how large 'x' is")]
    [InlineData("x[1] <- 1; x[1, 2] <- 1", "2:12", "'x' is defined with 2 subscripts here, but with 1 on line 2")]
    [InlineData(
        "var y[4]; model { y[1] ~ dexp(1) }", "1:5", "'y' is declared as a vector of 4, but it is a vector of 3 in data.csv")]
    [InlineData("var x[0]; model { x[1] <- 1 }", "1:5", "each extent of 'x' must be one number")]
    public void Subscripts_and_loops_are_checked(string model, string place, string cause) => AssertRefused(model, place, cause);

    [Theory]
    [InlineData("x[1] ~ dexp(1)\nfor (t in 1:n) x[t] ~ dexp(1)", "3:16", "x[1] is defined twice, here and on line 2 (at t = 1).")]
    [InlineData("for (t in 1:n) a <- t", "2:16", "a is defined twice by this statement (at t = 2). Give it a subscript")]
    [InlineData("z[1] <- 0; z[1] ~ dpois(1)", "2:12", "If it is meant to be data, compute it in a data { } block")]
    [InlineData("y[2] <- 1", "2:1", "y[2] is computed with '<-', so it cannot also be given in data.csv")]
    [InlineData(
        "for (t in 1:n) y[t] ~ dpois(1)", "2:16", "y[2] is 2.5 in data.csv, but dpois gives only whole numbers (at t = 2)")]
    [InlineData(
        "for (t in 1:n) a[t] <- w[t]",
        "2:24",
        "w[2] is used, but it is missing in data.csv, and the model gives it no law (at t = 2)")]
    [InlineData("x[2] ~ dnorm(x[1], 1)", "2:14", "x[1] is used, but no statement defines it")]
    [InlineData("for (t in 1:0) x[t] <- 1; a <- x[1]", "2:32", "'x' is used, but every loop that would define it is empty")]
    [InlineData("y ~ dnorm(0, 1)", "2:1", "the left side is a vector of 3 in data.csv, but the right side is one number")]
    [InlineData("a[1:2] <- y", "2:1", "the left side is a vector of 2, but the right side is a vector of 3")]
    [InlineData("a[] <- M", "2:1", "the left side has 1 subscript, but the right side is a 2 x 2 matrix")]
    [InlineData("a ~ dnorm(b, 1); b <- a", "2:1", "the model has a cycle, in which each depends on the next: a, b, a.")]
    [InlineData("a <- b + 1; b <- c; c <- a", "2:1", "in which each depends on the next: a, b, c, a.")]
    [InlineData("for (t in 1:n) x[t] ~ dnorm(x[t], 1)", "2:16", "x[1] depends on itself")]
    [InlineData("for (t in 1:n) y[t] ~ dnorm(y[t], 1)", "2:29", "y[1] depends on itself")]
    [InlineData("x[1] <- x[99]; for (t in 2:99) x[t] <- x[t - 1]", "2:1", "x[1], x[99], x[98], x[97], ..., x[2], x[1].")]
    [InlineData(
        "m ~ dnorm(0, 1); a ~ dnorm(m, 1) I(0, )",
        "2:34",
        "I(,) is supported only where the law's arguments and the bounds are fixed")]
    [InlineData("a ~ dnorm(0, 1) T(y, )", "2:19", "a bound must be one number")]
    public void Definitions_are_checked(string model, string place, string cause) => AssertRefused(model, place, cause);

    [Theory]
    [InlineData("a <- y + M", "'+' cannot combine a vector of 3 with a 2 x 2 matrix")]
    [InlineData("a <- M %*% y", "%*% cannot multiply a 2 x 2 matrix by a vector of 3")]
    [InlineData("a <- inprod(y, M)", "argument 2 of inprod must be a vector of 3, but it is a 2 x 2 matrix")]
    [InlineData("a <- inverse(y)", "argument 1 of inverse must be a square matrix")]
    [InlineData("a <- sort(M)", "argument 1 of sort must be a vector")]
    [InlineData("a <- interp.lin(y, y, y)", "argument 1 of interp.lin must be one number")]
    [InlineData("a <- rep(1, 0.5)", "the counts of rep must be whole numbers")]
    [InlineData("a <- diag(0)", "the size given to diag must be a positive whole number")]
    [InlineData("x ~ dmnorm(y, M)", "argument 2 of dmnorm must be a 3 x 3 matrix")]
    [InlineData("x ~ dmnorm(y[1:2], M)", "the matrix given to dmnorm must be symmetric")]
    [InlineData("x ~ dmnorm(y, -diag(3))", "the matrix given to dmnorm must be positive definite")]
    [InlineData("x ~ dmnorm(y, root = M)", "dmnorm takes the arguments (mean, prec or cov or cholesky, prec_param)")]
    [InlineData("x ~ dmulti(y)", "dmulti takes the arguments (prob, size)")]
    [InlineData("x ~ dmnorm(y, diag(3)) T(0, )", "truncating the multivariate law dmnorm is not supported")]
    [InlineData("y ~ dmulti(c(1, 1, 1), 6)", "y[2] is 2.5 in data.csv, but dmulti gives only whole numbers")]
    [InlineData("x ~ dmulti(c(0, 0), 6)", "the probabilities of dmulti are all 0")]
    [InlineData("x ~ ddirch(c(0, 0))", "the parameters of ddirch are all 0")]
    [InlineData("y ~ ddirch(c(1, 1, 1))", "add up to 6.5, but they must add up to 1")]
    [InlineData("w ~ ddirch(c(1, 1, 1))", "add up to 4, which leaves nothing for the missing ones")]
    [InlineData("y ~ ddirch(c(0, 1, 1))", "y[1] is 1, but a share of ddirch whose parameter is 0 must be 0")]
    [InlineData("data { s <- c(0, 1) } model { s ~ ddirch(c(1, 1)) }", "s[1] is 0, but a share of ddirch must be above 0")]
    [InlineData("M ~ dwish(diag(2), 3)", "must be symmetric and positive definite")]
    [InlineData("data { W[1, 1] <- 1; W[2, 2] <- 1 } model { W ~ dwish(diag(2), 3) }", "observed whole or not at all")]
    [InlineData("a ~ dsum(y, n)", "argument 2 of dsum must be a vector of 3")]
    [InlineData("a ~ dround(1)", "dround takes a number and its decimal places")]
    [InlineData("a ~ dmstate(1, 1, y)", "'Q' of dmstate must be a square matrix")]
    [InlineData("a ~ dsample(y, 4)", "the size of dsample must be a whole number from 0 to 3")]
    [InlineData("a ~ dnorm(0, 1); n ~ dsum(exp(a), 1)", "the observed total n needs a continuous part")]
    [InlineData("a ~ dbin(0.5, y[2])", "must be a whole number, but it is 2.5")]
    [InlineData("N ~ dunif(0, 4); K <- N + 1; a ~ dbin(0.5, K) T(1, )", "must be a whole number, but N is continuous")]
    [InlineData("N ~ dpois(4); a ~ dmulti(y, N / 2)", "its formula can give a fraction")]
    [InlineData("s ~ dexp(1); v <- s^2 * (y[1] - 1); a ~ dnorm(0, 1 / v); n ~ dpois(a)", "the precision of a is infinite")]
    [InlineData("n ~ dnorm(0, sd = 0)", "give the data to the state itself")]
    [InlineData("data { z[2] <- 1 } model { a ~ dnorm(z[1], 1); z[1] ~ dnorm(a, 1) }", "z[1] is missing in the data block")]
    [InlineData("data { z ~ dnorm(0, -1) } model { }", "z has no possible value under dnorm(0, -1)")]
    [InlineData("a ~ dbern(0.5); if (a) b <- 1", "an 'if' needs 'a', which is not in the data. To choose by an unknown")]
    [InlineData("if (n > 0) b <- absent", "'absent' is neither defined")]
    [InlineData("if (n < 0) b <- 1; a <- b", "A branch of an 'if' that is not taken defines nothing")]
    [InlineData("x ~ dwish(diag(3), 2)", "dwish needs more than 2 degrees of freedom here, but has 2")]
    public void Arrays_and_multivariate_laws_are_checked(string model, string cause) => AssertRefused(model, "", cause);

    private static void AssertRefused(string model, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => TestModel.Unroll(model, Data)).Message;

        Assert.StartsWith($"m.bug:{place}", message);
        Assert.True(message.Contains(cause, StringComparison.Ordinal), message);
    }
}
