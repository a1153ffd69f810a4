using PointMass.Graph;
using PointMass.Language;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Tests.Graph;

public sealed class WrittenFunctionTests
{
    private const string Binomial = """
        dmine <- nimbleFunction(run = function(x = integer(0), size = double(0), prob = double(0), log = integer(0)) {
          returnType(double(0))
          if (x < 0 | x > size) return(-Inf)
          logProb <- lchoose(size, x) + x * log(prob) + (size - x) * log(1 - prob)
          if (log) return(logProb)
          else return(exp(logProb))
        })
        """;

    private const string BinomialPartner = """
        rmine <- nimbleFunction(run = function(n = integer(0), size = double(0), prob = double(0)) {
          x <- 0
          for (j in 1:size) if (runif(1) < prob) x <- x + 1
          return(x)
        })
        """;

    internal static NodeGraph Unroll(string functions, string code, string data = "") =>
        Unroller.Unroll(Parser.Parse($"{functions}\ncode <- nimbleCode({{\n{code}\n}})", "m.R"), TestModel.Data(data));

    [Theory]
    [InlineData("if (a > 0) return(1)\n if (a > -2) return(2)\n return(3)", "1, 2, 3")]
    [InlineData("b <- 5\n if (a > 0) b <- a else if (a < -2) b <- -a\n b", "2, 5, 3")]
    [InlineData("v <- c(1, 2)\n w <- v\n if (a > 0) v[2] <- 10\n v[1] <- 4\n return(sum(v) + w[2])", "16, 8, 8")]
    [InlineData("for (i in 1:4) { if (i > a + 3) return(i) }\n return(0)", "0, 3, 1")]
    [InlineData("if (a > 0) { b <- 1 } else { if (a < -2) return(7); b <- 2 }\n b * 10", "10, 20, 7")]
    [InlineData("b <- a\n -b", "-2, 1, 3")]
    [InlineData("b <- (a\n - 1) +\n 1\n (b)", "2, -1, -3")]
    [InlineData("if (a < -2) stop('too low')\n print(\"a is \", a)\n return(a)", "2, -1, NaN")]
    [InlineData("n <- m <- 0\n while (n < 3) { n <- n + 1; m <- m + n * a }\n m", "12, -6, -18")]
    [InlineData("M <- matrix(a, nrow = 2, ncol = 3)\n M[2, ] <- 1:3\n sum((c(1, 1) %*% M)[1, ]) + dim(M)[2]", "15, 6, 0")]
    [InlineData("v <- numeric(3, value = 2)\n for (i in 2:1) v[i] <- 9\n v[2:3] <- a\n v[(a > 0) + 1]", "2, 2, 2")]
    [InlineData("v <- c(a, 1, -a)\n v[v < 0] <- 10\n sum(v)", "13, 12, 14")]
    [InlineData("keep <- 1:3 > 0\n v <- c(a, 10, 20)\n sum(v[keep]) + sum(v[!keep]) + v[which(c(F, T))]", "42, 39, 37")]
    [InlineData("v <- numeric()\n for (i in 1:2) v <- c(v, i * a)\n setSize(v, 3)\n sum(v[3:1] * 1:3)", "14, -7, -21")]
    [InlineData("declare(M, double(2, c(2, 3)))\n M[2, 3] <- a\n sum(M) + length(M)", "8, 5, 3")]
    public void Run_code_gives_what_R_would_at_each_value_of_an_unknown(string body, string expected)
    {
        var graph = Unroll($"f <- nimbleFunction(run = function(a = double(0)) {{\n{body}\n}})", "a ~ dnorm(0, 1)\n b <- f(a)");
        Assert.Equal(TestModel.Numbers(expected), ((int[])[2, -1, -3]).Select(a => graph.At($"a={a}")[graph.Node("b")]));
    }

    [Theory]
    [InlineData("var(c(1, 2, 6))", 7)]
    [InlineData("sum(seq(1, 2, by = 0.25)) + sum(seq(3, 1)) + sum(seq(0, 1, length.out = 3))", 15)]
    [InlineData("pow_int(-2, 3)", -8)]
    [InlineData("besselK(2, 1.5)", 0.17990665795209218)]
    [InlineData("besselK(2, 0, expon.scaled = TRUE)", 0.84156821507077142)]
    [InlineData("round(-2.5) * 10 + round(2.5)", -27)]
    [InlineData("inprod(rep(1:2, each = 2), 1:4) + sum(rep(1:2, length.out = 3))", 21)]
    [InlineData("gamma(-0.5) + factorial(3) + choose(5, 2)", 12.455092298188967)]
    [InlineData("backsolve(matrix(c(2, 0, 1, 4), 2, 2), c(4, 8))[1]", 1)]
    [InlineData("dmnorm_chol(c(1, 2), c(0, 0), matrix(c(2, 0, 1, 4), 2, 2), prec_param = 0, log = 1)", -4.1126311080891815)]
    public void NIMBLEs_functions_have_their_values(string expression, double expected)
    {
        var graph = Unroll("", $"a ~ dnorm(0, 1)\n b <- {expression}");
        Assert.Equal(expected, graph.Nodes[graph.Node("b")].Value, 1e-10);
    }

    [Fact]
    public void A_model_of_version_02_keeps_its_meaning()
    {
        var syntax = Parser.Parse(
            "cube <- nimbleFunction(run = function(x) 1)\nnimbleCode({ a ~ dnorm(0, 1); b <- round(-2.5) + cube(2) })", "m.R");
        double ValueWith(Vocabulary vocabulary) =>
            Unroller.Unroll(syntax with { Vocabulary = vocabulary }, TestModel.Data("")).KnownValues()[1];
        Assert.Equal((-2, 6), (ValueWith(syntax.Vocabulary), ValueWith(syntax.Vocabulary.AsInVersion02())));
    }

    [Fact]
    public void A_function_beside_a_BUGS_model_comes_to_the_expression_written_out()
    {
        var graph = TestModel.Unroll("""
            grow <- nimbleFunction(run = function(n = double(0), rate = double(0, default = 2)) return(twice(n) * rate))
            model { n ~ dnorm(0, 1); a <- grow(n); b <- (n + n) * 2; c <- grow(ra = 3, grow(1)) }
            twice <- nimbleFunction(name = "a ) b", run = function(x) x + x)
            sampler <- nimbleFunction(setup = function(model) { nodes <- model$getNodeNames() }, run = function() {})
            """);
        static string Text(Expr e) => $"{e.Op} {e.Value}({string.Join(',', e.Arguments.Select(Text))})";
        Assert.Equal(Text(graph.Nodes[graph.Node("b")].Definition), Text(graph.Nodes[graph.Node("a")].Definition));
        Assert.Equal(24, graph.Nodes[graph.Node("c")].Value);
    }

    [Fact]
    public void A_long_recursion_is_split_among_hidden_nodes()
    {
        var graph = Unroll(
            "f <- nimbleFunction(run = function(a) { x <- a; for (i in 1:20000) x <- x + a * x * (1 - x); x })",
            "a ~ dunif(0, 1)\n b <- f(a)");
        double expected = Enumerable.Range(0, 20000).Aggregate(1e-4, (x, _) => x + (1e-4 * x * (1 - x)));
        Assert.Equal(expected, graph.At("a=0.0001")[graph.Node("b")], 1e-15);
        Assert.All(graph.Nodes, node => Assert.All(node.Arguments, argument => Assert.InRange(argument.Size, 1, 1000)));
    }

    [Theory]
    [InlineData("for (i in 1:a) a <- 1\n a", "m.R:2:13: a range that depends on an unknown")]
    [InlineData("while (a > 1) a <- a / 2\n a", "m.R:2:1: an unknown decides when this loop ends")]
    [InlineData("f(a - 1)", "m.R:2:1: f calls itself")]
    [InlineData("a + rnorm(1)", "m.R:2:5: rnorm draws random numbers")]
    [InlineData("a + outside", "m.R:2:5: 'outside' is neither a parameter of f nor assigned in it")]
    [InlineData("v <- 1:2\n v[a] <- 0\n v[1]", "m.R:3:2: the subscripts of an assignment cannot depend on an unknown")]
    [InlineData("v <- 1:2\n sum(v[v > a])", "m.R:3:10: unknowns decide which elements this picks")]
    [InlineData("if (a > 0) return(1)", "f can reach its end with no value")]
    [InlineData("if (a > 0) v <- 1:2 else v <- 1:3\n sum(v)", "m.R:2:1: an unknown decides whether 'v' is a vector of 2 or")]
    [InlineData("max(numeric())", "m.R:2:1: max is given an array with no element")]
    [InlineData("numeric()", "f returns an array with no element")]
    [InlineData("nimCopy(a, 2)\n a", "m.R:2:1: nimCopy() cannot be inlined as a statement")]
    [InlineData("a <<- 2\n a", "m.R:2:3: lists, models and variables outside the function cannot be inlined")]
    [InlineData("for (i in 1:2) break\n a", "m.R:2:16: 'break' cannot be inlined")]
    [InlineData("stop('no good.')", "m.R:2:1: f stops: no good.")]
    [InlineData("b <- b + 1\n b", "m.R:2:6: 'b' has no value yet in f")]
    [InlineData("eigen(a)", "m.R:2:1: the function 'eigen' is not supported")]
    public void What_cannot_be_inlined_is_refused_with_its_line_and_reason(string body, string message) => Assert.Contains(
        message,
        Assert.Throws<InputException>(() =>
            Unroll($"f <- nimbleFunction(run = function(a) {{\n{body}\n}})", "a ~ dnorm(0, 1)\n b <- f(a)")).Message);

    [Theory]
    [InlineData("f <- nimbleFunction(setup = function() {}, run = function(a) a)", "b <- f(a)", "more than run code")]
    [InlineData("f <- nimbleRcall(function(a = double()) {}, 'g', double())", "b <- f(a)", "calls code outside the model")]
    [InlineData(
        "f <- nimbleFunction(run = function(a) a)\nf <- nimbleFunction(run = function(a) 1)", "b <- f(a)", "defined twice")]
    [InlineData("f <- nimbleFunction(run = function(a = double(0)) a)", "b <- f(c(a, a))", "'a' of f must be one number")]
    [InlineData("f <- nimbleFunction(run = function(a, z) a)", "b <- f(a)", "but 'z' is missing")]
    [InlineData("df <- nimbleFunction(run = function(a) a)", "b ~ df(a)", "df is not a law")]
    [InlineData(Binomial, "b ~ T(dmine(3, a), 1, )", "truncating dmine is not supported")]
    [InlineData(Binomial, "b ~ dmine(3, a)", "needs a nimbleFunction rmine")]
    public void A_wrong_definition_or_call_is_refused(string functions, string statement, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Unroll(functions, $"a ~ dunif(0, 1)\n {statement}")).Message);

    [Fact]
    public void A_d_function_is_a_law_of_data_and_of_unknowns_and_its_partner_draws()
    {
        const string Code = "p ~ dunif(0, 1)\n n ~ LAW(prob = p, size = 9)\n for (i in 1:3) y[i] ~ LAW(prob = p, size = n)";
        var own = Unroll($"{Binomial}\n{BinomialPartner}", Code.Replace("LAW", "dmine"), "y=2,0,NA");
        var standard = Unroll("", Code.Replace("LAW", "dbin"), "y=2,0,NA");
        const string At = "p=0.3; n=5; y=2,0,4";
        Assert.Equal(standard.LogDensity(standard.At(At), _ => true), own.LogDensity(own.At(At), _ => true), 1e-12);
        var (law, random) = (own.Nodes[own.Node("y[3]")].Law!, new RandomStream(1));
        Assert.True(law.IsDiscrete);
        Assert.Equal(3, Enumerable.Range(0, 2000).Average(_ => law.Draw(random, [10, 0.3])), 4 * Math.Sqrt(2.1 / 2000));
    }

    [Fact]
    public void A_registration_gives_the_range_and_data_may_bound_a_loop()
    {
        var graph = Unroll(
            """
            dcount <- nimbleFunction(run = function(x = double(0), rate = double(0), log = integer(0)) {
              total <- -rate
              for (k in 1:x) total <- total + log(rate / k)
              return(total)
            })
            dwait <- nimbleFunction(run = function(x = double(0), log = integer(0)) return(-x))
            registerDistributions(list(dwait = list(BUGSdist = "dwait()", range = c(0, Inf), types = c("value = double()"))))
            """,
            "rate ~ dwait()\n y ~ dcount(rate)",
            "y=3");
        Assert.Equal(-4 + Math.Log(8.0 / 6), graph.LogDensity(graph.At("rate=2"), _ => true), 1e-12);
        Assert.Equal(double.NegativeInfinity, graph.LogDensity(graph.At("rate=-2"), variable => variable.Name == "rate"));
    }

    [Fact]
    public void A_fit_with_a_law_of_an_unknown_vector_has_the_exact_posterior()
    {
        var model = Model.Parse("""
            dpair <- nimbleFunction(run = function(x = double(1), centre = double(0), log = integer(0)) {
              return(dnorm(x[1], centre, 1, log = TRUE) + dnorm(x[2], x[1], 1, log = TRUE))
            })
            nimbleCode({ b[1:2] ~ dpair(1); y ~ dnorm(b[2], 1) })
            """);
        var fit = model.Fit(new ModelData().With("y", 4), new FitOptions { Chains = 2, Draws = 2000, Seed = 1, Threads = 1 });
        foreach (var (name, mean) in new[] { ("b[1]", 2), ("b[2]", 3) })
        {
            Assert.Equal(mean, fit[name].Mean, 4 * fit[name].Mcse);
            Assert.Equal(Math.Sqrt(2.0 / 3), fit[name].Sd, 0.08);
        }
    }

    [Theory]
    [InlineData("M[1] <- a; M[2] <- 1 - a", "M=0,0")]
    [InlineData("M[1] <- a; M[2] <- 1 - a", "M=1,1,1")]
    [InlineData("M[1] <- a; M[2] <- 1 - 0.25", "M=NA,0.75")]
    public void The_model_writes_over_a_scaffold_and_may_agree_with_the_data(string code, string data)
    {
        var graph = Unroll("", $"b <- M[1] + 2 * M[2]; a ~ dunif(0, 1); {code}", data);
        Assert.Equal(1.75, graph.At("a=0.25")[graph.Node("b")]);
    }

    [Theory]
    [InlineData("y[1] <- a; y[2] <- a", "y=3,4", "y[1] is computed with '<-', so it cannot also be given as 3 in data.csv")]
    [InlineData("y[1] <- 1; y[2] ~ dbern(a)", "y=0,0", "y[1] is computed with '<-', so it cannot also be given as 0")]
    public void Data_that_disagree_with_a_computed_node_are_refused(string code, string data, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Unroll("", $"a ~ dunif(0, 1); {code}", data)).Message);
}
