using PointMass.Draws;
using PointMass.Graph;
using PointMass.Prediction;
using PointMass.Sampling;

namespace PointMass.Tests.FiniteStates;

public class RowLikelihoodTests
{
    public static TheoryData<string> Models => [.. StateModels.All.Keys, .. StateModels.LeftToTheGrid.Keys];

    [Theory]
    [MemberData(nameof(Models))]
    public void Each_row_has_its_marginal_log_likelihood_though_no_state_was_kept(string name)
    {
        const int Rows = 9;
        var rows = new SimulatedRows(name, Rows);
        double[] point = rows.Point(rows.Graph.KnownValues(), isTruth: true);
        var kept = rows.Graph.Variables.Where(variable => variable.Name is "a" or "b" or "p" or "beta" or "e").ToList();
        var draws =
            new MemoryDraws(new DrawColumns(kept.Select(variable => new MonitoredVariable(variable))), [OneDraw(kept, point)]);

        var table = RowLikelihood.Plan(rows.Graph, draws, null);
        double[] exact = [.. Enumerable.Range(1, Rows).Where(rows.HasData).Select(row => rows.LogLikelihood(row, point))];
        Assert.Equal(exact, table.Read(CancellationToken.None).Single().ToArray(), (x, y) => Math.Abs(x - y) < 1e-9);
    }

    private static RowBlocks OneDraw(List<Variable> kept, double[] point)
    {
        double[] row = [0, .. kept.SelectMany(variable => variable.Nodes).Select(node => point[node])];
        var chain = new RowBlocks(row.Length);
        chain.Add(row);
        return chain;
    }
}
