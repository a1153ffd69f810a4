using System.Globalization;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>Says in words what a move is, for run.json and the report.</summary>
internal static class MoveNames
{
    public static MoveSummary Describe(ModelPlan plan, TunedMove tuned)
    {
        var (kind, target, block, size, _) = tuned.Choice;
        string Layer() => plan.Layers[target].Array.Variable.Name;
        string Block() => NamesOf(plan, plan.JointParameters.Skip(plan.Blocks[block].First).Take(plan.Blocks[block].Size));
        string Swept() => NamesOf(plan, plan.Sweep((SweepKind)target).Sites.Select(site => site.Unknown));
        string Parameter() => plan.Graph.Nodes.NameOf(plan.Parameters[target].Slot);
        string Field() =>
            NamesOf(plan, [.. plan.Field!.Slots.Select(slot => plan.Graph.UnknownAt(slot)!), .. plan.FieldParameters]);
        (string name, string what) = kind switch
        {
            MoveKind.Sweep => (target == (int)SweepKind.Ties ? "tied counts" : "single-site", Swept()),
            MoveKind.Gibbs => ("Gibbs", Parameter()),
            MoveKind.Slice => ("slice", Parameter()),
            MoveKind.Window => ("window path", Layer()),
            MoveKind.Clusters => ("clusters", "the slowest states"),
            MoveKind.Field => ("normal approximation", Field()),
            MoveKind.Fine => ("fine window path", Layer()),
            MoveKind.Wide => ("wide path", Layer()),
            MoveKind.Path => (plan.Layers[target].Categories > 0 ? "forward-backward" : "learned path", Layer()),
            MoveKind.Block => ("block", Layer()),
            MoveKind.Collapsed => ("collapsed", $"{Block()} with {Layer()}"),
            MoveKind.Drag => (plan.Blocks[block].Drags ? "drag" : "joint", Block()),
            _ => ("Hamiltonian", NamesOf(plan, plan.Smooth)),
        };
        FormattableString settings = tuned.Move switch
        {
            PathMove path => $"{size} cells, {PrecisionOf(path.UsesSinglePrecision)}",
            CollapsedMove move => $"{size} cells, {PrecisionOf(move.UsesSinglePrecision)}, {ProposalsOf(move.Walk)}",
            DragMove move => $"{ProposalsOf(move.Walk)}",
            LaplaceMove move => $"noise {move.Noise:G2}, {ProposalsOf(move.Walk)}",
            BlockMove => $"state grid, {size} cells, blocks of 4",
            HamiltonianMove move => $"step {move.StepSize:G2}, length {move.Length}",
            _ => $"",
        };
        return new MoveSummary(name, what, settings.ToString(CultureInfo.InvariantCulture), 0, 0);
    }

    private static string ProposalsOf(ParameterWalk walk) =>
        string.Create(CultureInfo.InvariantCulture, $"{walk.Proposals} proposals, {walk.IndependenceShare:P0} from the t");

    private static string PrecisionOf(bool usesSinglePrecision) => usesSinglePrecision ? "single precision" : "double precision";

    private static string NamesOf(ModelPlan plan, IEnumerable<Unknown> unknowns) =>
        string.Join(", ", unknowns.Select(unknown => plan.Graph.Nodes.VariableOf(unknown.Slot).Name).Distinct());
}
