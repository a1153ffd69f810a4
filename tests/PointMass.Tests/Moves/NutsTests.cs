using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Moves;

public sealed class NutsTests
{
    /// <summary>
    /// The metric is wrong, the step is long enough to diverge now and then, and every count is relaxed, even those at a bound.
    /// </summary>
    [Theory]
    [InlineData("real", "Centred")]
    [InlineData("real", "Partial")]
    [InlineData("real", "NonCentred")]
    [InlineData("real", "Filtered")]
    [InlineData("levels", "Centred")]
    [InlineData("levels", "Partial")]
    [InlineData("levels", "NonCentred")]
    [InlineData("levels", "Filtered")]
    [InlineData("levels", "Innovation")]
    [InlineData("stored", "Filtered")]
    [InlineData("regimes", "NonCentred")]
    [InlineData("table", "Partial")]
    [InlineData("counts", "Centred")]
    [InlineData("large counts", "Centred")]
    [InlineData("large counts", "Partial")]
    [InlineData("large counts", "NonCentred")]
    [InlineData("large counts", "Filtered")]
    [InlineData("counts", "Centred", 2)]
    [InlineData("large counts", "Centred", 2)]
    [InlineData("large counts", "NonCentred", 6)]
    public void It_keeps_the_posterior_in_any_coordinates(string model, string centring, int tries = 1)
    {
        var rig = new InvarianceRig(model);
        var forms = new CoordinateForms(rig.Plan.Graph);
        var (unknowns, learned) = (forms.Unknowns, rig.Factory.Context.Approximation!);
        int[] positions =
            [.. Enumerable.Range(0, unknowns.Length).Where(i => !unknowns[i].IsInteger || CountRelaxation.IsCount(unknowns[i]))];
        var coordinates = new Coordinates(
            positions, [.. positions.Select(_ => Enum.Parse<Centring>(centring))],
                [.. positions.Select(i => forms.SubjectOf(i).Evaluate(learned.Means))]);
        coordinates = coordinates with { Likelihoods = [.. positions.Select((_, i) => new Parabola(0.3, 0.2 - (0.1 * i), 0.6))] };
        double[] direction = [.. positions.Select((_, i) => i switch { 0 => 0.6, 1 => 0.8, _ => 0 })];
        var designer = new NutsDesigner(rig.Plan.Model, forms, new CountRelaxation(rig.Plan.Model), new());
        var move =
            designer.Build(coordinates, new Metric([.. positions.Select((_, i) => 0.7 + (0.2 * (i % 3)))], [direction], [0.4]));
        (move.StepSize, move.DeepestTree, move.TypicalLeapfrogs, move.Tries) = (0.4, 4, 6, tries);
        rig.AssertInvariant(move);
    }

    /// <summary>The steps are long and the metric is oblique, so most trajectories meet a wall, and many a corner.</summary>
    [Fact]
    public void It_keeps_the_posterior_when_it_is_reflected_at_bounds()
    {
        var rig = new InvarianceRig("ridge");
        var forms = new CoordinateForms(rig.Plan.Graph);
        var coordinates = new Coordinates([0, 1, 2], [.. Enumerable.Repeat(Centring.Reflected, 3)], new double[3]);
        var move = new NutsDesigner(rig.Plan.Model, forms, new CountRelaxation(rig.Plan.Model), new())
            .Build(coordinates, new Metric([1, 1.3, 1.6], [[0.6, 0.64, 0.48]], [0.3]));
        (move.StepSize, move.DeepestTree) = (0.7, 4);
        Assert.Equal(3, move.Target.Walls.Length);
        rig.AssertInvariant(move);
    }

    [Theory]
    [InlineData("real")]
    [InlineData("table")]
    public void It_keeps_the_posterior_when_most_of_its_steps_are_split(string model)
    {
        var rig = new InvarianceRig(model);
        var designer = new NutsDesigner(rig.Plan.Model, rig.Structure.Forms, new CountRelaxation(rig.Plan.Model), new());
        var move = designer.First();
        (move.StepSize, move.DeepestTree) = (2, 2);
        var (steps, gradients) = (0, 0);
        var (score, moved) = rig.Score(state =>
        {
            var counts = move.Step(state);
            (steps, gradients) = (steps + 1, gradients + move.Leapfrogs);
            return counts;
        });
        Assert.InRange(score, 0, InvarianceRig.Limit);
        Assert.InRange(moved, 0.2, 1);

        // Two doublings take at most three whole steps.
        Assert.True(gradients > 6 * steps);
    }

    [Fact]
    public void Censored_values_are_left_to_other_moves()
    {
        var fit = Model.Parse("""
            model {
              mu ~ dnorm(0, 0.01); sigma ~ dunif(0, 5)
              for (g in 1:20) { e[g] ~ dnorm(0, pow(sigma, -2)); y[g] ~ dpois(exp(e[g] + 2)) }
              for (g in 1:20) { w[g] ~ dnorm(mu + e[g], 1); above[g] ~ dbern(step(w[g] - 1)); z[g] ~ dpois(exp(mu)) }
            }
            """).Compile(
            new ModelData().With("y", [.. Enumerable.Range(3, 20).Select(count => (double)count)])
                .With("above", [.. Enumerable.Repeat(1.0, 20)]).With("z", [.. Enumerable.Repeat(1.0, 20)]),
            new AutoSampler(),
            monitor: null).Posterior;
        using var chain = fit.CreateChain(new(Seed: 1, Number: 1, fit.DefaultWarmup));
        chain.WarmUp(_ => { }, default);
        Assert.Equal(["e", "mu", "sigma"], chain.Moves.Single(move => move.Name == "NUTS").Target.Split(", ").Order());
    }

    [Fact]
    public void A_level_that_only_copies_its_innovation_keeps_its_bounds()
    {
        var graph = TestModel.Unroll("""
            model {
              first ~ dunif(0, 10); x[1] <- first
              for (t in 2:9) { e[t] ~ dunif(0, 1); x[t] <- x[t - 1] + e[t] }
              for (t in 1:9) { one[t] ~ dbern(ilogit(x[t] - t)) }
            }
            """, "one=1,1,1,1,1,1,1,1,1");
        var forms = new CoordinateForms(RewriteList.KeepingStates.Factorise(graph));

        Assert.Equal((0, 10), forms.WallsOf(0));
        Assert.Equal(8, Enumerable.Range(0, 9).Count(forms.IsConfinedLevel));
    }

    [Theory]
    [InlineData(6, 30)]
    [InlineData(40, 12)]
    public void The_metric_of_a_normal_law_undoes_its_curvature_along_the_draws(int size, int count)
    {
        // The precision of a random walk that starts near zero. The draws need not come from the law.
        double[] Gradient(double[] x) =>
            [.. x.Select((own, i) => (i > 0 ? x[i - 1] : 0) - own + (i + 1 < x.Length ? x[i + 1] - own : 0))];
        var random = new RandomStream(1);
        double[][] points = [.. Enumerable.Range(0, count).Select(_ =>
        {
            double level = 0;
            return Enumerable.Range(0, size).Select(_ => level += random.Normal()).ToArray();
        })];
        double[] between = [.. points[0].Zip(points[1], (a, b) => a - b)], restored = new double[size];
        var metric = MetricEstimator.Fit(
            [.. points.Select(point => new EvaluatedPoint([.. point], 0, Gradient(point)))], walls: [], findDirections: true,
            nearlyNormal: null, workOfStep: 1e9);

        // A perfect metric would turn the gradient into the way back to the centre. Directions near a variance of 1 are dropped.
        metric.Multiply(Gradient(between), restored);
        Spans.AddScaled(restored, 1, between);
        Assert.InRange(Math.Sqrt(Spans.Dot(restored, restored) / Spans.Dot(between, between)), 0, 0.4);
    }

    [Fact]
    public void The_wide_directions_of_a_large_normal_law_are_found_from_its_curvature()
    {
        var law = new WideNormal(size: 400, widths: [100, 30, 25, 5]);
        double[] ones = Array.ConvertAll(law.Directions[0], _ => 1.0);
        double[][] found = CurvatureProbe.Directions(law, new double[ones.Length], ones, steps: 120)!;

        Assert.Equal(law.Directions.Length, found.Length);
        Assert.All(law.Directions, wide => Assert.InRange(found.Sum(own => Math.Pow(Spans.Dot(own, wide), 2)), 0.99, 1.001));
    }

    [Fact]
    public void Long_steps_keep_the_energy_of_a_standard_normal_law_in_any_dimension()
    {
        var (law, random) = (new WideNormal(size: 5000, widths: []), new RandomStream(1));
        double[] position = [.. law.Precisions.Select(precision => random.Normal() / Math.Sqrt(precision))];
        var metric = Metric.Diagonal([.. law.Precisions.Select(precision => 1 / Math.Sqrt(precision))]);
        var sampler = new NoUTurnSampler(law, metric, []) { IsNearlyNormal = true };

        Assert.True(sampler.Step(position, stepSize: 0.8, deepest: 2, random));
        Assert.Equal(1, sampler.Acceptance, 1e-8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(23)]
    public void Eigenvectors_rebuild_their_matrix(int size)
    {
        double Element(int i, int j) => Math.Min(i, j) == 3 && i != j ? 0 : Math.Cos((i * j) + i + j);
        var (values, vectors) = SymmetricEigen.Of(
            [.. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, size).Select(j => Element(i, j)).ToArray())]);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                Assert.Equal(Element(i, j), values.Select((value, k) => value * vectors[k][i] * vectors[k][j]).Sum(), 1e-11);
                Assert.Equal(i == j ? 1 : 0, Spans.Dot(vectors[i], vectors[j]), 1e-11);
            }
        }
    }

    /// <summary>Independent coordinates of about unit scale, stretched along a few waves.</summary>
    private sealed class WideNormal(int size, double[] widths) : ISmoothDensity
    {
        public double[] Precisions { get; } = [.. Enumerable.Range(0, size).Select(i => 1 + (0.5 * Math.Sin(i * i)))];

        public double[][] Directions { get; } = [.. widths.Select((_, k) => Enumerable.Range(0, size)
            .Select(i => Math.Sqrt(2.0 / size) * Math.Cos(2 * Math.PI * (k + 1) * i / size)).ToArray())];

        public double Evaluate(double[] point, double[] gradient)
        {
            point.CopyTo(gradient, 0);
            Shrink(gradient);
            Spans.Multiply(gradient, [.. Precisions.Select(precision => -precision)]);
            Shrink(gradient);
            return Spans.Dot(point, gradient) / 2;
        }

        private void Shrink(double[] vector)
        {
            foreach (var (width, direction) in widths.Zip(Directions))
            {
                Spans.AddScaled(vector, ((1 / width) - 1) * Spans.Dot(direction, vector), direction);
            }
        }
    }
}
