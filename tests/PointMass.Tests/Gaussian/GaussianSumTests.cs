using MathNet.Numerics.LinearAlgebra;
using PointMass.Data;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Switches;
using PointMass.Symbolic;
using PointMass.Tests.Generated;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Gaussian;

/// <summary>Holds the sum over linear Gaussian states against a dense calculation on the model as written.</summary>
public sealed class GaussianSumTests
{
    private const int Models = 80, Draws = 60;

    [Fact]
    public void Generated_models_have_the_dense_likelihood_its_gradient_and_its_draws()
    {
        var summed =
            Enumerable.Range(1, Models).Select(seed => LinearModelWriter.Write(new Choices(seed))).Select((model, seed) =>
        {
            try
            {
                return Check(TestModel.Unroll(model.Text, model.Data), new RandomStream(seed));
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"{model.Text}\n{model.Data}", failure);
            }
        }).OfType<GaussianStates>().ToList();

        Assert.InRange(summed.Count, 0.9 * Models, Models);
        Assert.InRange(summed.Count(sum => sum.System.Problem.Constraints.Length > 0), 5, Models);
        Assert.InRange(summed.Count(sum => sum.Linear.HasRows), 5, Models);
    }

    [Theory]
    [InlineData("inprod(L[i, ], f[t, ])", 0)]
    [InlineData("L[i, 1] - p[3] + L[i, 2] * f[t, 2] + level", 0.3)]
    [InlineData("f[t, 1] + p[3] * f[t, 2]", 0.1)]
    public void Many_series_on_few_states_form_a_table_with_the_dense_likelihood(string mean, double missing)
    {
        var random = new RandomStream(1);
        var cells = Enumerable.Range(0, 20 * 11).Select(_ => random.Uniform() < missing ? "NA" : $"{random.Normal()}");
        var graph = TestModel.Unroll(
            $$"""
            level ~ dnorm(0, 1); for (k in 1:3) { p[k] ~ dunif(0.2, 0.9) }
            for (k in 1:2) { f[1, k] ~ dnorm(0, 1); for (t in 2:20) { f[t, k] ~ dnorm(p[k] * f[t - 1, k], 1) } }
            for (k in 1:2) { s[k] ~ dunif(0.5, 2); for (i in 1:11) { L[i, k] ~ dunif(-1, 1) } }
            for (i in 1:11) { for (t in 1:20) { y[t, i] ~ dnorm({{mean}}, s[1 + (i > 4)]) } }
            """,
            $"y=20x11:{string.Join(',', cells)}");

        Assert.Single(Check(graph, random)!.System.Problem.Tables);
    }

    [Fact]
    public void A_level_far_from_zero_loses_no_digits()
    {
        double TotalAt(double level)
        {
            var graph = TestModel.Unroll(
                $"s ~ dunif(0, 1); x[1] ~ dnorm({level:F0}, 1)\n"
                + "for (t in 2:60) { x[t] ~ dnorm(x[t - 1], pow(s, -2)); y[t] ~ dnorm(x[t], 1) }",
                $"y={string.Join(',', Enumerable.Range(0, 60).Select(t => t == 0 ? "NA" : $"{level + (t % 3)}"))}");
            return new Density(Summed(graph)!, graph.At("s=0.001")).Total;
        }

        // Doubles near the level are 1e-7 apart, which is 1e-4 of a step.
        Assert.Equal(TotalAt(0), TotalAt(1e9), 60 * 1e-8);
    }

    [Theory]
    [InlineData("x[t] ~ dnorm(x[t - 1], tau); y[t] ~ dnorm(x[t], 1)", false)]
    [InlineData("x[t] ~ dnorm(-sum(x[(t - 11):(t - 1)]), tau); y[t] ~ dnorm(x[t], 1)", true)]
    [InlineData("x[t] ~ dnorm(-sum(x[(t - 11):(t - 1)]), tau); y[t] ~ dpois(exp(x[t]))", false)]
    [InlineData("x[t] ~ dnorm(-sum(x[(t - 11):(t - 1)]), tau); y[t] ~ dnorm(x[t] * x[t - 1], 1)", false)]
    [InlineData("x[t] ~ dnorm(-sum(x[(t - 11):(t - 1)]), tau); y[t] ~ dnorm(x[t], exp(x[t]))", false)]
    [InlineData("x[t] ~ dnorm(x[t - 1], tau); s[t] ~ dgamma(2, 2); y[t] ~ dnorm(x[t], s[t])", true)]
    [InlineData("x[t] ~ dnorm(x[t - 1], tau); s[t] ~ dbern(0.1); y[t] ~ dnorm(x[t], 1 + s[t])", false)]
    public void States_are_summed_out_where_they_are_linear_and_the_band_is_wide_or_the_parameters_many(
        string step, bool isSummed)
    {
        var graph = TestModel.Unroll(
            $"tau ~ dgamma(1, 1); for (t in 1:11) {{ x[t] ~ dnorm(0, 1) }}; for (t in 12:50) {{ {step} }}",
            $"y={string.Join(',', Enumerable.Range(0, 50).Select(t => t % 4))}");
        Assert.Equal(isSummed, RewriteList.All.Factorise(graph).Rewriting.Gaussian is not null);
    }

    [Fact]
    public void Factors_are_summed_out_even_if_their_loadings_outnumber_them()
    {
        var graph = TestModel.Unroll(
            """
            f[1] ~ dnorm(0, 1); for (t in 2:30) { f[t] ~ dnorm(f[t - 1], 1) }
            for (i in 1:40) { loading[i] ~ dnorm(0, 1); for (t in 1:30) { y[t, i] ~ dnorm(loading[i] * f[t], 1) } }
            """,
            $"y=30x40:{string.Join(',', new double[1200])}");
        Assert.Equal("f", RewriteList.All.Factorise(graph).Rewriting.Gaussian!.Linear.Arrays.Single().Name);
    }

    [Theory]
    [InlineData("factors", "f", "summed out", 0, 1)]
    [InlineData("structural", "season", "summed out", 0, 11)]
    [InlineData("disease-map", "u", "Gaussian field", 0, 1)]
    public void The_states_of_the_examples_are_found_with_their_time_axes(
        string example, string name, string moves, int axis, int lags)
    {
        string folder = Repository.PathOf("examples", example);
        var graph = Model.Load(Path.Combine(folder, "model.bug")).Unroll(DataCatalog.Read(Directory.GetFiles(folder, "data.*")));
        var found = Posterior.Compile(graph, new AutoSampler(), null).Unknowns.Single(unknown => unknown.Name == name);

        Assert.Contains(moves, found.Moves, StringComparison.Ordinal);
        Assert.Equal(axis, found.TimeAxis);
        Assert.Equal(Enumerable.Range(1, lags), found.Lags);
    }

    private static FactorGraph? Summed(NodeGraph written)
    {
        var graph = PrecisionRows.Of(written);
        return GaussianSummation.SumOut(LinearStates.Find(graph, allowsOthers: false, _ => true)) is { } sum
            ? Factoriser.Factorise(new Draft(graph, new Switchboard()) { Gaussian = sum })
            : null;
    }

    private static GaussianStates? Check(NodeGraph graph, RandomStream random)
    {
        if (Summed(graph) is not { } factors)
        {
            return null;
        }

        double[] values = graph.KnownValues();
        new ForwardSampler(graph, graph.Order.Where(node => graph.Nodes[node].Kind != NodeKind.Observed)).Run(values, random);
        int[] normals = [.. graph.Order.Where(node => graph.Informed[node] && graph.Nodes[node].Law is not (null or UniformLaw))];
        int[] states = Array.FindAll(normals, node => graph.Nodes[node].Kind == NodeKind.Unknown);
        Assert.All(factors.Unknowns, unknown => Assert.IsType<UniformLaw>(graph.Nodes[unknown.Node].Law));

        // The standard scores of all normal nodes are linear in the states.
        Vector<double> ScoresAt(IEnumerable<double> x)
        {
            Spans.Scatter([.. x], states, values);
            graph.Compute(values);
            return Vector<double>.Build.Dense(normals.Length, i => ScoreOf(graph.Nodes[normals[i]], values[normals[i]], values));
        }

        var atZero = ScoresAt(new double[states.Length]);
        var slopes = Matrix<double>.Build.DenseOfColumnVectors(
            states.Select(moved => ScoresAt(states.Select(x => x == moved ? 1.0 : 0)) - atZero));
        var curvature = slopes.TransposeThisAndMultiply(slopes).Cholesky();
        var mode = curvature.Solve(-atZero * slopes);
        ScoresAt(mode);
        double expected = graph.Order.Where(node => graph.Informed[node] && graph.Nodes[node].Law is not null)
            .Sum(node => graph.Nodes[node].Law!.LogDensity(values[node], graph.Nodes[node].Arguments).Evaluate(values))
            + (0.5 * ((states.Length * Math.Log(2 * Math.PI)) - curvature.DeterminantLn));
        var density = new Density(factors, values);

        Assert.Equal(expected, density.Total, 1e-8 * (1 + Math.Abs(expected)));
        density.AssertGradient();
        AssertDraws(density, states, x => (x - mode) * curvature.Factor, random);
        return factors.Rewriting.Gaussian;
    }

    /// <summary>Standardised by the dense law, the draws must have a mean of 0 and a mean square of 1.</summary>
    private static void AssertDraws(
        Density density, int[] states, Func<Vector<double>, Vector<double>> standardise, RandomStream random)
    {
        var generated = new GeneratedQuantities(density.Model, states.Select(density.Model.Graph.Nodes.VariableOf).Distinct());
        var scores = Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, Draws).Select(_ =>
        {
            generated.Complete(density.Values, random);
            return standardise(Vector<double>.Build.Dense(states.Length, i => density.Values[states[i]]));
        }).ToList());

        Assert.InRange(scores.RowSums().AbsoluteMaximum() / Math.Sqrt(Draws), 0, 5.5);
        Assert.Equal(1, scores.Enumerate().Average(score => score * score), 5 * Math.Sqrt(2.0 / (Draws * states.Length)));
    }

    private static double ScoreOf(Node node, double value, double[] values)
    {
        double[] arguments = Array.ConvertAll(node.Arguments, argument => argument.Evaluate(values));
        double own =
            node.Law switch { LogNormalLaw => Math.Log(value), ShiftedLaw => (value - arguments[2]) / arguments[3], _ => value };
        return (own - arguments[0]) * Math.Sqrt(arguments[1]);
    }
}
