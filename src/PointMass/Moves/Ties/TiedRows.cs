using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// The states of an untied model at one value of the parameters, each row drawn from a seed of its own, and their weight: the
/// density of the model with its <see cref="Ties"/> over that without. Not thread-safe.
/// </summary>
internal sealed class TiedRows
{
    private readonly StateSampler sampler;
    private readonly WeightValues program;
    private readonly RandomStream random = new(0);
    private readonly int logRatio;
    private readonly int[] totals;

    public TiedRows(CompiledGraph model)
    {
        var (untied, ties) = (model.Graph.Nodes, model.Graph.Nodes.Ties!);
        sampler = StateSampler.For(model.Graph.Rewriting.States, model.Graph.Rewriting.Informed, model.Routines)!;
        var weights = new WeightGraph(untied, recursions: []);
        logRatio = weights.Operations.Add(
            Expr.Sum([.. ties.Readers.Select(reader => LogRatio(ties.Tied, untied, reader))]) - ties.LogTilt);
        totals = Array.ConvertAll(ties.Totals, weights.Operations.Add);
        (program, Totals) = (new WeightValues(weights, [logRatio, .. totals], model.Routines), new double[totals.Length]);
        WorkOfDrawing = sampler.WorkOfDrawing;
    }

    public int Count => sampler.RowCount;

    /// <summary>As last weighed.</summary>
    public double[] Totals { get; }

    /// <summary>Rough processor cycles for the parts of <see cref="DrawAll"/>.</summary>
    public double WorkOfPreparing => sampler.WorkOfPreparing;

    /// <inheritdoc cref="WorkOfPreparing"/>
    public double WorkOfDrawing { get; }

    /// <inheritdoc cref="WorkOfPreparing"/>
    public double WorkOfWeighing => program.Work;

    /// <summary>Draws every row at the parameters among some values, into those values, and returns the log weight.</summary>
    public double DrawAll(double[] values, ulong[] seeds)
    {
        sampler.Prepare(values);
        for (int row = 0; row < seeds.Length; row++)
        {
            Draw(row, seeds[row], values);
        }

        return Weigh(values);
    }

    /// <summary>At the parameters of the last <see cref="DrawAll"/>.</summary>
    public void Draw(int row, ulong seed, double[] values)
    {
        random.Reseed(seed);
        sampler.DrawRow(row, values, random);
    }

    /// <summary>The log weight of the states among some values: finite or -infinity.</summary>
    public double Weigh(double[] values)
    {
        double[] slots = program.Compute(values);
        for (int k = 0; k < totals.Length; k++)
        {
            Totals[k] = slots[totals[k]];
        }

        return Arithmetic.Possible(slots[logRatio]);
    }

    /// <summary>Terms that read no total cancel, and are left out.</summary>
    private static Expr LogRatio(NodeGraph tied, NodeGraph untied, int reader)
    {
        var node = tied.Nodes[reader];
        var value = node.Kind == NodeKind.Observed ? node.Value : Expr.Variable(reader);
        return Difference(
            node.Law!.LogDensity(value, node.Arguments), node.Law.LogDensity(value, untied.Nodes[reader].Arguments));
    }

    private static Expr Difference(Expr a, Expr b) => a.Op is Op.Add or Op.Subtract && a.Op == b.Op
        ? Expr.Apply(a.Op, Difference(a.Arguments[0], b.Arguments[0]), Difference(a.Arguments[1], b.Arguments[1]))
        : AreSame(a, b) ? 0 : a - b;

    private static bool AreSame(Expr a, Expr b) => a == b || (a.Op == b.Op && a.Value.Equals(b.Value) && a.Function == b.Function
        && a.Arguments.Length == b.Arguments.Length && a.Arguments.Zip(b.Arguments, AreSame).All(same => same));
}
