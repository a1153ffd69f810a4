using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.FiniteStates;

public class MarginalTests
{
    public static TheoryData<string> Models => [.. StateModels.All.Keys];

    /// <summary>With many rows, terms of one shape run in vector lanes; with few, they are stored.</summary>
    public static TheoryData<string, int> Sizes
    {
        get
        {
            var sizes = new TheoryData<string, int>();
            foreach (string name in StateModels.All.Keys)
            {
                sizes.Add(name, name.Contains("N-mixture", StringComparison.Ordinal) ? 11 : 7);
            }

            foreach (string name in new[] { "covariates", "random effects", "normal mixture", "hidden Markov counts",
                "N-mixture" })
            {
                sizes.Add(name, 300);
            }

            return sizes;
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_marginal_density_and_its_gradient_agree_with_enumeration(string name, int rowCount)
    {
        var rows = new SimulatedRows(name, rowCount);
        var model = Compile(rows.Graph);
        Assert.DoesNotContain(model.Graph.Unknowns, unknown => unknown.IsInteger);
        Assert.Empty(model.Graph.Rewriting.Indicators);
        int[] slots = [.. model.Graph.Unknowns.Select(unknown => unknown.Slot)];
        var (density, gradient) = (new LogFullConditional(model, slots), new DensityGradient(model, slots));
        double[] values = rows.Point(model.Graph.NewValues(), isTruth: true), derivatives = new double[slots.Length];
        double constant = rows.LogPosterior(values) - density.Total(values);
        Assert.Equal(density.Total(values), gradient.Evaluate(values, derivatives), 1e-9);
        for (int i = 0; i < Math.Min(10, slots.Length); i++)
        {
            const double Step = 1e-6;
            values[slots[i]] += Step;
            double above = density.Total(values);
            values[slots[i]] -= 2 * Step;
            Assert.Equal((above - density.Total(values)) / (2 * Step), derivatives[i], 1e-5 * (1 + Math.Abs(derivatives[i])));
            values[slots[i]] += Step;
        }

        for (int point = 0; point < 2; point++)
        {
            rows.Point(values, isTruth: false);
            Assert.Equal(rows.LogPosterior(values), density.Total(values) + constant, 1e-8);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void States_are_drawn_back_from_their_exact_conditional(string name)
    {
        const int Draws = 10_000, Rows = 9;
        var rows = new SimulatedRows(name, Rows);
        var model = Compile(rows.Graph);
        double[] values = rows.Point(model.Graph.NewValues(), isTruth: true);
        int[][] states = [.. Enumerable.Range(1, Rows).Select(rows.StatesOf)];
        var generated = new GeneratedQuantities(model, states.SelectMany(row => row).Select(rows.Graph.VariableOf).Distinct());
        var (random, counts) = (new RandomStream(1), Array.ConvertAll(states, _ => new Dictionary<long, int>()));
        for (int draw = 0; draw < Draws; draw++)
        {
            generated.Complete(values, random);
            for (int row = 0; row < Rows; row++)
            {
                long key = KeyOf(states[row].Select(state => values[state]));
                counts[row][key] = counts[row].GetValueOrDefault(key) + 1;
            }
        }

        for (int row = 0; row < Rows; row++)
        {
            var paths = rows.Paths(row + 1, values);
            double total = rows.LogLikelihood(row + 1, values);
            Assert.Equal(Draws, paths.Sum(path => counts[row].GetValueOrDefault(KeyOf(path.States))));
            foreach (var (path, logWeight) in paths)
            {
                // Five standard errors, and a little more for the skew of a rare path's count.
                double expected = Draws * Math.Exp(logWeight - total);
                Assert.InRange(Math.Abs(counts[row].GetValueOrDefault(KeyOf(path)) - expected), 0, 3 + (5 * Math.Sqrt(expected)));
            }
        }
    }

    /// <summary>The data fit badly in the first case, and say nothing of how many are missed in the second.</summary>
    [Theory]
    [InlineData(0.5, 0.9)]
    [InlineData(3e6, 1e-5)]
    [InlineData(60, 1)]
    public void No_cut_off_biases_a_count(double lambda, double p)
    {
        double[] y = p == 1 ? [30, 30, 30] : [30, 12, 41];
        var graph = TestModel.Unroll("""
            lambda ~ dunif(0, 1e7); p ~ dunif(0, 1)
            for (i in 1:2) { N[i] ~ dpois(lambda); for (j in 1:3) { y[i, j] ~ dbin(p, N[i]) } }
            """, $"y=2x3:{string.Join(',', y.SelectMany(count => new[] { count, count }))}");
        var model = Compile(graph);
        double[] values = model.Graph.NewValues();
        (values[graph.Node("lambda")], values[graph.Node("p")]) = (lambda, p);
        model.Settle(values);
        double reach = 60 + (12 * Math.Sqrt(lambda)), exact = double.NegativeInfinity;
        for (int n = (int)Math.Max(y.Max(), lambda - reach); n < lambda + reach + y.Sum(); n++)
        {
            double term = MathNet.Numerics.Distributions.Poisson.PMFLn(lambda, n)
                + y.Sum(count => MathNet.Numerics.Distributions.Binomial.PMFLn(p, n, (int)count));
            exact = Symbolic.Arithmetic.LogAddExp(exact, term);
        }

        int block = model.Graph.Stored.All.Single(slot => model.Graph.Stored.BulkAt(slot) is not null);
        Assert.Equal(2 * exact, values[block], 1e-6);
    }

    [Fact]
    public void A_long_row_does_not_underflow()
    {
        // One species that is absent or at 3,000 sites, none of which is decided: its likelihood is about exp(-2000).
        const int Sites = 3000;
        var graph = TestModel.Unroll($$"""
            q ~ dunif(0, 1)
            for (k in 1:2) { u[k] ~ dbern(
                0.5); for (j in 1:{{Sites}}) { z[k, j] ~ dbern(0.5 * u[k]); y[k, j] ~ dbern(0.4 + q * z[k, j] / 2) } }
            """, $"y=2x{Sites}:{string.Join(',', Enumerable.Range(0, 2 * Sites).Select(i => i / 2 % 2))}");
        var model = Compile(graph);
        var density = new LogFullConditional(model, [Assert.Single(model.Graph.Unknowns).Slot]);
        double[] values = model.Graph.NewValues();
        double Change(double q)
        {
            values[graph.Node("q")] = q;
            double seen = 0.4 + (q / 4);
            return density.Total(values)
                - (2 * Symbolic.Arithmetic.LogAddExp(Sites / 2 * Math.Log(0.24), Sites / 2 * Math.Log(seen * (1 - seen))));
        }

        Assert.Equal(Change(0.01), Change(0.4), 1e-7);
    }

    internal static CompiledGraph Compile(NodeGraph graph) => SamplerPlan.Compile(graph, new AutoSampler()).Model;

    private static long KeyOf(IEnumerable<double> states) => states.Aggregate(0L, (key, state) => (64 * key) + (long)state);
}
