using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Compilation;

/// <summary>Holds fused operations against the model as written, evaluated one node at a time.</summary>
public sealed class FusionTests
{
    private static readonly Dictionary<string, (string Text, string Data)> Models = new()
    {
        ["sums of like terms"] = ("""
            range ~ dunif(0.5, 2)
            for (a in 1:70) {
              east[a] ~ dunif(0, 1); north[a] ~ dunif(0, 1)
              for (c in 1:20) { visits[a, c] <- exp(-((east[a] - c %% 5)^2 + (north[a] - c / 7)^2) / range^2) }
            }
            for (c in 1:20) { y[c] ~ dpois(sum(visits[, c])) }
            """, $"y={Numbers(20, i => i % 4)}"),
        ["convolution"] = ("""
            for (s in 1:12) { x[s] ~ dunif(0, 1) }
            for (t in 1:40) {
              r[t] ~ dnorm(0, 1)
              x[t + 12] <- exp(r[t] / 9) * inprod(x[t:(t + 11)], w)
              y[t] ~ dpois(inprod(x[t:(t + 11)], w^2) + x[t + 12] * r[t]^2)
            }
            """, $"y={Numbers(40, i => i % 3)}; w={Numbers(12, i => (i + 1) / 80.0)}"),
        ["regression"] = ("""
            for (k in 1:300) { b[k] ~ dnorm(0, 1); c[k] ~ dnorm(0, 1) }
            for (i in 1:5) { y[i] ~ dnorm(inprod(b, x[i, ]) + inprod(b[i:300], c[i:300]), 0.01) }
            """, $"y={Numbers(5, i => i)}; x=5x300:{Numbers(1500, i => Math.Sin(i))}"),
        ["rows of traps"] = ("""
            psi ~ dunif(0, 1); p0 ~ dunif(0, 1); range ~ dunif(0.5, 2)
            for (a in 1:30) {
              z[a] ~ dbern(psi); home[a] ~ dunif(0, 1)
              for (j in 1:40) { y[a, j] ~ dpois(z[a] * p0 * exp(-(home[a] - j / 20)^2 / range^2)) }
            }
            """, $"y=30x40:{Numbers(1200, i => i % 30 < 6 && i % 7 == 0 ? 1 : 0)}"),
    };

    public static TheoryData<string, int> ModelsAndWidths
    {
        get
        {
            var cases = new TheoryData<string, int>();
            Models.Keys.ToList().ForEach(model => Array.ForEach([128, 256, 512], bits => cases.Add(model, bits)));
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(ModelsAndWidths))]
    public void The_density_and_its_gradient_are_those_of_the_model_as_written(string name, int bits)
    {
        var (written, model) = Compile(name, (VectorWidth)bits);
        int[] slots = [.. model.Graph.Unknowns.Select(unknown => unknown.Slot)];
        var (density, gradient) = (new DensityGradient(model, slots), new double[slots.Length]);
        Assert.Contains(model.Graph.Stored.All, slot => model.Graph.Stored.FusedAt(slot) is not null);

        // The second gradient is from slopes that were kept on the way forwards.
        foreach (double[] values in new[] { Point(model, seed: 1), Point(model, seed: 2) })
        {
            double logDensity = density.Evaluate(values, gradient) + model.Graph.Rewriting.LogConstant;
            Assert.Equal(AsWritten(written, values), logDensity, 1e-9 * Math.Abs(logDensity));
            for (int i = 0; i < slots.Length; i += 1 + (i / 4))
            {
                double At(double offset) =>
                    AsWritten(written, [.. values.Select((own, slot) => own + (slot == slots[i] ? offset : 0))]);
                Assert.Equal((At(1e-5) - At(-1e-5)) / 2e-5, gradient[i], 1e-5 * (1 + Math.Abs(gradient[i])));
            }
        }
    }

    [Theory]
    [MemberData(nameof(ModelsAndWidths))]
    public void Moving_one_unknown_brings_every_operation_up_to_date(string name, int bits)
    {
        var (_, model) = Compile(name, (VectorWidth)bits);
        var (values, others, stored) = (Point(model, seed: 1), Point(model, seed: 2), model.Graph.Stored);
        model.Settle(values);
        foreach (var unknown in model.Graph.Unknowns.Where((_, i) => i % 7 == 0))
        {
            values[unknown.Slot] = others[unknown.Slot];
            new LogFullConditional(model, [unknown.Slot]).Settle(values);
            Assert.All(stored.All, slot =>
                Assert.Equal(stored.DefinitionOf(slot).Evaluate(values), values[slot], 1e-12 * (1 + Math.Abs(values[slot]))));
        }
    }

    [Fact]
    public void Places_gather_and_add_as_plain_loops_do()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int[] list = [.. Enumerable.Range(0, 12).SelectMany(_ => Run(random.Next(30), random.Next(3), random.Next(1, 20)))];
            var (places, first) = (new Places(list), random.Next(list.Length));
            double[] numbers = [.. Enumerable.Range(0, 80).Select(_ => (double)random.Next(1000))], sums = [.. numbers];
            var gathered = new double[random.Next(list.Length - first + 1)];

            places.Gather(numbers, first, gathered);
            places.Add(gathered, first, sums);

            int[] used = list[first..(first + gathered.Length)];
            Assert.Equal(used.Select(place => numbers[place]), gathered);
            Assert.Equal(numbers.Select((number, place) => number * (1 + used.Count(own => own == place))), sums);
        }

        static IEnumerable<int> Run(int start, int stride, int count) =>
            Enumerable.Range(0, count).Select(i => start + (i * stride));
    }

    [Theory]
    [InlineData(5, 5)]
    [InlineData(16, 8)]
    [InlineData(43, 11)]
    public void Projections_stretch_a_vector_as_a_plain_sum_does(int length, int count)
    {
        double Wave(int k, int i) => Math.Sqrt((k == 0 ? 1.0 : 2.0) / length) * Math.Cos(Math.PI * k * (i + 0.5) / length);
        double[][] directions =
            [.. Enumerable.Range(0, count).Select(k => Enumerable.Range(0, length).Select(i => Wave(k, i)).ToArray())];
        double[] factors = [.. directions.Select((_, k) => k - 0.9)];
        double[] before = [.. Enumerable.Range(0, length).Select(i => Math.Sin(i))], vector = [.. before];

        Projections.Add(vector, directions, factors);

        double Part(double[] direction) => direction.Zip(before, (a, b) => a * b).Sum();
        Assert.All(vector, (own, i) =>
            Assert.Equal(before[i] + directions.Zip(factors, (unit, factor) => factor * Part(unit) * unit[i]).Sum(), own, 1e-12));
    }

    private static string Numbers(int count, Func<int, double> number) => string.Join(
        ',', Enumerable.Range(0, count).Select(i => number(i).ToString(System.Globalization.CultureInfo.InvariantCulture)));

    private static (NodeGraph Written, CompiledGraph Model) Compile(string name, VectorWidth width)
    {
        var written = TestModel.Unroll(Models[name].Text, Models[name].Data);
        var rewrites = new RewriteList(new StateSummation.Rewrite());
        return (written, new CompiledGraph(rewrites.Factorise(written), new RoutineCache(width)));
    }

    private static double[] Point(CompiledGraph model, int seed)
    {
        var (values, random) = (model.Graph.NewValues(), new Random(seed));
        model.Graph.Unknowns.ToList().ForEach(unknown => values[unknown.Slot] = 0.55 + (0.4 * random.NextDouble()));
        return values;
    }

    /// <summary>Each z is summed out of its own row of y, which is how the densities of the rows add up.</summary>
    private static double AsWritten(NodeGraph graph, double[] chain)
    {
        double[] values = graph.Compute(chain[..graph.Nodes.Length]);
        if (graph.Find("z") is not { } z)
        {
            return graph.LogDensity(values, _ => true);
        }

        double Own(int node) =>
            graph.Nodes[node].Law!.LogDensity(Expr.Variable(node), graph.Nodes[node].Arguments).Evaluate(values);
        double Row(int row, double state)
        {
            values[z.First + row] = state;
            return Own(z.First + row) + graph.Find("y")!.Nodes.Where((_, i) => i % z.Length == row).Sum(Own);
        }

        return graph.LogDensity(values, variable => variable.Name is not ("z" or "y"))
            + Enumerable.Range(0, z.Length).Sum(row => Math.Log(Math.Exp(Row(row, 0)) + Math.Exp(Row(row, 1))));
    }
}
