using PointMass.Language;

namespace PointMass.Graph;

/// <summary>
/// Finds which loops and which axes of arrays run over time. It starts from the longest axis that a subscript such as
/// <c>t - 1</c> steps along, and spreads: a loop whose counter runs along a time axis is over time, as is every axis it runs
/// along.
/// </summary>
internal sealed class TimeAxes
{
    private readonly List<Use> uses = [];
    private readonly HashSet<(string Name, int Axis)> axes = [];
    private readonly HashSet<Place> loops = [];
    private readonly HashSet<int> lengths = [];

    public TimeAxes(ModelSyntax model, NodeGraph graph)
    {
        Visit([.. model.Data, .. model.Model], []);
        var seeds = uses.Exists(use => use.IsShifted) ? uses.FindAll(use => use.IsShifted) : uses;
        int longest = seeds.Select(ExtentOf).DefaultIfEmpty().Max();
        axes.UnionWith(seeds.Where(use => ExtentOf(use) == longest).Select(use => (use.Name, use.Axis)));
        for (int known = 0; known < axes.Count;)
        {
            known = axes.Count;
            loops.UnionWith(uses.Where(use => axes.Contains((use.Name, use.Axis))).Select(use => use.Loop.Place));

            // A loop over the first few times may also define a short vector, such as the coefficients of the lags.
            axes.UnionWith(uses
                .Where(use => loops.Contains(use.Loop.Place) && (ExtentOf(use) == 0 || 2 * ExtentOf(use) >= longest))
                .Select(use => (use.Name, use.Axis)));
        }

        lengths.UnionWith(uses.Where(use => axes.Contains((use.Name, use.Axis))).Select(ExtentOf).Where(extent => extent > 0));

        int ExtentOf(Use use) => graph.Find(use.Name)?.Dimensions.ElementAtOrDefault(use.Axis) ?? 0;
    }

    public bool IsOverTime(LoopSyntax loop) => loops.Contains(loop.Place);

    /// <summary>The time axis of an array, or -1.</summary>
    public int AxisOf(string name) => axes.Where(axis => axis.Name == name).Select(axis => axis.Axis).DefaultIfEmpty(-1).Max();

    /// <summary>Whether a number is the count of times, or of the steps between them.</summary>
    public bool IsLength(double number) => lengths.Any(length => number == length || number == length - 1);

    private void Visit(StatementSyntax[] statements, LoopSyntax[] around)
    {
        foreach (var statement in statements)
        {
            if (statement is LoopSyntax loop)
            {
                Visit(loop.Body, [.. around, loop]);
                continue;
            }

            var expressions = ((RelationSyntax)statement).Parts.SelectMany(part => part.Descendants());
            foreach (var reference in expressions.OfType<ReferenceSyntax>())
            {
                foreach (var (axis, subscript) in reference.Subscripts.Index())
                {
                    if (Array.FindLast(around, loop => Follows(subscript, loop.Counter)) is { } followed)
                    {
                        uses.Add(new Use(reference.Name, axis, followed, IsShifted: subscript is OperatorSyntax));
                    }
                }
            }
        }
    }

    private static bool Follows(ExpressionSyntax? subscript, string counter) => subscript switch
    {
        ReferenceSyntax reference => reference.Name == counter,
        OperatorSyntax { Symbol: "+", Operands: [var a, var b] } => Follows(a, counter) || Follows(b, counter),
        OperatorSyntax { Symbol: "-", Operands: [var a, _] } => Follows(a, counter),
        _ => false,
    };

    private sealed record Use(string Name, int Axis, LoopSyntax Loop, bool IsShifted);
}
