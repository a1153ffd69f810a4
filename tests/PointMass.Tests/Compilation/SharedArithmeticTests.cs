using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Compilation;

public sealed class SharedArithmeticTests
{
    private const string Table = """
        p ~ dunif(0, 1)
        for (a in 1:K) { s[a] ~ dunif(0, 1); miss[a] <- 1 - p }
        for (a in 1:K) {
          for (b in 1:(a - 1)) { cell[a, b] <- 0 }
          cell[a, a] <- s[a] * p
          for (b in (a + 1):K) { cell[a, b] <- prod(s[a:b]) * prod(miss[a:(b - 1)]) * p }
          y[a] ~ dbin(sum(cell[a, ]), 10)
        }
        """;

    [Fact]
    public void A_table_of_products_costs_a_few_operations_a_cell()
    {
        var graph = Factorise(Table, $"K=40; y={Repeat(5, 40)}");
        Assert.InRange(graph.Stored.All.Length, 40 * 41 / 2, 6 * 40 * 41 / 2);
        Assert.Equal(Factorise(Table, $"K=20; y={Repeat(5, 20)}").Families.Length, graph.Families.Length);
    }

    [Fact]
    public void So_does_a_table_that_depends_on_latent_counts()
    {
        string model = Table.Replace("s[a] ~ dunif(0, 1)", "logit(s[a]) <- e[a] - N[a] / 10; e[a] ~ dnorm(0, 1)")
            + "\nN[1] ~ dpois(9); for (a in 2:K) { N[a] ~ dpois(N[a - 1] * s[a - 1] + 5) }";
        var graph = Factorise(model, $"K=30; y={Repeat(5, 30)}");
        Assert.InRange(graph.Stored.All.Length, 30 * 31 / 2, 6 * 30 * 31 / 2);
        Assert.InRange(graph.Families.Sum(family => family.Template.Size), 0, 1000);
    }

    [Fact]
    public void Equal_expressions_have_one_value()
    {
        var graph = Factorise("""
            for (k in 1:3) { b[k] ~ dnorm(0, 1) }
            for (i in 1:300) { logit(p[i]) <- b[1 + i %% 3]; y[i] ~ dbern(p[i]) }
            """, $"y={Repeat(1, 300)}");
        Assert.InRange(graph.Stored.All.Length, 3, 3 * 5);
    }

    [Fact]
    public void One_term_of_a_long_sum_changes_only_the_partial_sums_above_it()
    {
        var graph = Factorise("""
            for (i in 1:256) { on[i] ~ dbern(0.5); size[i] ~ dexp(1); part[i] <- on[i] * size[i] }
            y ~ dpois(sum(part))
            """, "y=100");
        int OperandsReached(Unknown unknown) =>
            graph.Stored.Downstream([unknown.Slot]).Sum(slot => graph.Stored.OperandsOf(slot, new int[3]).Length);

        // One group of 8 products, one of 8 such groups, and two additions.
        Assert.All(graph.Unknowns, unknown => Assert.Equal((2 * 8) + 8 + (2 * 2), OperandsReached(unknown)));
    }

    [Fact]
    public void A_linear_predictor_and_the_arithmetic_of_states_stay_in_their_factors()
    {
        var graph = Factorise("""
            a ~ dnorm(0, 1); b ~ dnorm(0, 1); sigma ~ dunif(0, 1); tau <- pow(sigma, -2)
            x[1] ~ dnorm(0, 1)
            for (t in 2:50) { drift[t] <- a + b * t; m[t] <- drift[t] + x[t - 1] / (1 + exp(x[t - 1])); x[t] ~ dnorm(m[t], tau) }
            for (t in 1:50) { y[t] ~ dnorm(x[t], 1) }
            """, $"y={Repeat(1, 50)}");
        Assert.Empty(graph.Stored.All);
    }

    [Fact]
    public void Innovations_that_also_feed_a_table_are_not_rewritten_as_levels()
    {
        var graph = Factorise("""
            N[1] ~ dunif(1, 100)
            for (t in 1:10) { u[t] ~ dnorm(0, 1); s[t] <- ilogit(u[t]); N[t + 1] <- s[t] * N[t] + 5 }
            for (t in 1:10) { y[t] ~ dpois(N[t + 1]); z[t] ~ dbin(prod(s[1:t]), 20) }
            """, $"y={Repeat(9, 10)}; z={Repeat(1, 10)}");
        Assert.All(graph.Unknowns, unknown => Assert.Equal(unknown.Node, unknown.Slot));
    }

    /// <summary>
    /// Written into a routine for the grid, the 700 logarithms would need more variables than the runtime allows.
    /// </summary>
    [Fact]
    public void A_density_too_long_for_a_routine_is_still_fitted()
    {
        var model = Model.Parse("""
            model {
              x[1] ~ dnorm(0, 1)
              for (t in 2:4) { x[t] ~ dnorm(0.5 * x[t - 1], 1) }
              for (t in 1:4) {
                for (k in 1:700) { bump[t, k] <- log(1 + k * x[t]^2) }
                y[t] ~ dnorm(x[t] + 1.0E-12 * sum(bump[t, ]), 1)
              }
            }
            """);
        var fit = model.Fit(new ModelData()
            .With("y", [0, 0, 0, 0]), new FitOptions { Seed = 1, Chains = 2, Warmup = 100, Draws = 300 });
        Assert.InRange(Math.Abs(fit["x[2]"].Mean), 0, 4.5 * fit["x[2]"].Mcse);
    }

    /// <summary>
    /// The scalar evaluation of each expression is the twin of the program, and central differences of its reverse.
    /// </summary>
    [Fact]
    public void The_program_gives_the_value_and_gradient_of_every_operation()
    {
        var function = new ScalarFunction("f", arguments => Math.Sin(arguments[0]) * arguments[1]);
        double[] inputs = [0.3, 0.55, 0.7, 0.41, 0.62, 0.2, 0.9];
        Expr Input(int i) => Expr.Variable(i % inputs.Length);
        foreach (var op in Enum.GetValues<Op>().Except([Op.Constant, Op.Variable, Op.Refined, Op.Result, Op.Fused]))
        {
            bool ReadsSecond() => !Arithmetic.Apply(op, 0.3, 0.3, 0).Equals(Arithmetic.Apply(op, 0.3, 0.8, 0))
                || !Arithmetic.Apply(op, 0.3, 0.3, 0).Equals(Arithmetic.Apply(op, 0.3, 0.1, 0));
            int arity = op == Op.Select ? 3 : op == Op.Call || ReadsSecond() ? 2 : 1;
            Expr Term(int i) => op == Op.Call ? Expr.Call(function, Input(i), Input(i + 1))
                : Expr.Apply(op, [.. Enumerable.Range(0, arity).Select(k => Input(i + k) + (op == Op.LogNormalMass ? k : 0))]);

            // Six alike take the vector routine, and two the scalar function.
            foreach (int count in new[] { 2, 6 })
            {
                var sum = Expr.Sum([.. Enumerable.Range(0, count).Select(i => (i + 2) * Term(i))]);
                var graph = new OperationGraph(inputs.Length);
                int result = graph.Add(sum);
                double[] values = [.. inputs, .. new double[graph.SlotCount - inputs.Length]];
                var adjoints = new double[graph.SlotCount];
                graph.WriteConstants(values);
                var program = new OperationProgram(graph, graph.All, new RoutineCache(Hardware.Width));
                program.Run(values);
                Assert.Equal(sum.Evaluate(inputs), values[result], 1e-9);
                adjoints[result] = 1;
                program.Reverse(values, adjoints);
                for (int i = 0; i < inputs.Length; i++)
                {
                    double At(double offset) => sum.Evaluate([.. inputs.Select((input, k) => input + (k == i ? offset : 0))]);
                    double difference = (At(1e-5) - At(-1e-5)) / 2e-5;
                    Assert.True(Math.Abs(difference - adjoints[i]) < 1e-4 * (1 + Math.Abs(difference)), $"{op} by input {i}");
                }
            }
        }
    }

    private static string Repeat(int value, int count) => string.Join(',', Enumerable.Repeat(value, count));

    private static FactorGraph Factorise(string text, string data) =>
        RewriteList.KeepingStates.Factorise(TestModel.Unroll(text, data));
}
