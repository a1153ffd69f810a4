using PointMass.Graph;
using PointMass.Grids;
using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Compilation;

/// <summary>Holds the vector forward filter against a plain sum over every path, at every width.</summary>
public sealed class TrellisTests
{
    private static readonly Dictionary<string, (string Text, string Data, double Level, double Spacing)> Models = new()
    {
        ["mixture"] = ("""
            x[1] ~ dnorm(0, 1)
            for (t in 2:3) { x[t] ~ dnormmix(c(sin(x[t - 1]), x[t - 1]), c(4, 0.2), c(0.7, 0.3)) }
            for (t in 1:3) { y[t] ~ dt(x[t], 1, 4) }
            """, "y=0.3,-1,2", -2, 0.25),
        ["far from zero"] = ("""
            x[1] ~ dnorm(1e9, 1)
            for (t in 2:3) { x[t] ~ dnorm(x[t - 1], 2) }
            for (t in 1:3) { y[t] ~ dnorm(x[t] - 1e9, 1) }
            for (t in 2:3) { z[t] ~ dnorm(x[t] - x[t - 1], 1) }
            """, "y=0.3,-1,2; z=NA,1,0.5", 1e9 - 2, 0.25),
        ["beyond single precision's range"] = ("""
            x[1] ~ dnorm(0, 1)
            for (t in 2:3) { x[t] ~ dnorm(x[t - 1], 600) }
            for (t in 1:3) { y[t] ~ dnorm(x[t], 600) }
            """, "y=-1,0.5,-1", -1, 0.25),
        ["counts"] = ("""
            x[1] ~ dpois(6)
            for (t in 2:3) { x[t] ~ dbin(0.8, x[t - 1]) }
            for (t in 1:3) { y[t] ~ dbin(0.5, x[t]) }
            """, "y=2,2,1", -1, 1),
    };

    public static IEnumerable<object[]> Cases =>
        from model in Models.Keys
        from bits in new[] { 128, 256, 512 }
        from cells in new[] { 5, 16, 21, 37 }
        select new object[] { model, bits, cells };

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_sum_and_the_chance_of_a_path_are_those_of_enumeration(string name, int bits, int cells)
    {
        var (text, data, level, spacing) = Models[name];
        var nodes = TestModel.Unroll(text, data);
        var model = new CompiledGraph(RewriteList.KeepingStates.Factorise(nodes), new RoutineCache((VectorWidth)bits));
        var layer = SeriesFinder.Find(model.Graph).Single(array => array.Variable.Name == "x").Layers.Single();
        var lattice = new Lattice(3, cells);
        double[] values = model.Graph.NewValues();
        for (int site = 0; site < 3; site++)
        {
            lattice.Place(site, level + (4 * spacing), 4, spacing);
        }

        double LogDensity(int[] path)
        {
            for (int site = 0; site < 3; site++)
            {
                values[layer.Slots[site]] = lattice.NodeAt(site, path[site]);
            }

            return nodes.LogDensity(values, _ => true);
        }

        double logSum = Enumerable.Range(0, cells * cells * cells)
            .Select(code => LogDensity([code % cells, code / cells % cells, code / cells / cells])).Where(double.IsFinite)
            .Aggregate(Arithmetic.LogAddExp);
        foreach (var precision in Enum.GetValues<Precision>())
        {
            var trellis = new Trellis(model, layer, cells, precision);
            var memory = new PassMemory();
            int[] drawn = new int[3];
            double[] logChance = new double[1];
            Assert.Equal(logSum, trellis.Filter(values, lattice, lattice.Cells, new RandomStream(bits, cells), memory), 2e-3);
            trellis.Score(memory, logChance);

            // The lattice's floor raises the chance of a path that is all but impossible, and of no other.
            double exact = LogDensity(lattice.Cells) - logSum;
            Assert.InRange(logChance[0], exact - 2e-3, Math.Max(exact, Math.Log(lattice.Floor)) + 2e-3);
            trellis.Sample(memory, drawn, logChance);
            Assert.Equal(LogDensity(drawn) - logSum, logChance[0], 2e-3);
            trellis.Filter(values, lattice, drawn, new RandomStream(bits, cells), memory);
            trellis.Score(memory, logChance);
            Assert.Equal(LogDensity(drawn) - logSum, logChance[0], 2e-3);
        }
    }
}
