using PointMass.Numerics;
using PointMass.Switches;

namespace PointMass.Graph;

/// <summary>Integrates out the states that are linear and Gaussian given the other unknowns, and have normal data.</summary>
internal sealed class GaussianSummation : IRewrite
{
    private const int FewestStates = 30, MostForEachState = 4;

    // With no more states in a term than this, the normal approximation is as exact and as quick.
    private const int WidestNarrowTerm = 8;

    // Means and coefficients widen the band. They are held, and drawn by a move of their own, if that saves this share of
    // the work and at most doubles the unknowns.
    private const double WorthSaving = 0.2;

    public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest) => rest(
        draft is { States: null, Nodes.Ties: null } && draft.Switches.IsOn(Mechanism.GaussianSums) && Find(draft) is { } found
            && draft.Switches.Uses(Mechanism.GaussianSums)
            ? draft with { Gaussian = found }
            : draft);

    /// <summary>Null if there are no such states, or their factor would be too dense.</summary>
    public static GaussianStates? SumOut(LinearStates? states) =>
        states is not null && SystemBuilder.TryBuild(states) is { } system ? new(states, system) : null;

    private static GaussianStates? Find(Draft draft)
    {
        var graph = draft.Nodes;
        int[] unknowns = Array.FindAll(graph.Order, node => graph.Informed[node] && graph.Nodes[node].Kind == NodeKind.Unknown);
        if (unknowns.Length < FewestStates || Array.Exists(unknowns, node => graph.Nodes[node].Law!.IsDiscrete)
            || LinearStates.Find(graph, allowsOthers: false, _ => true) is not { } states || !LeavesParameters(states, unknowns)
            || draft.Reexpressed.Any(name => graph.Find(name)!.Nodes.Any(states.Reads)))
        {
            return null;
        }

        // The normal approximation takes only a few parameters at once, unless they belong to the rows of a panel.
        bool isNarrow = states is { Widest: <= WidestNarrowTerm, HasRows: false } && !HasSingularNoise(states);
        if (isNarrow && unknowns.Length - states.States.Length <= ParameterGroups.LargestJointGroup)
        {
            return null;
        }

        var (whole, border) = (SumOut(states), BorderOf(states));
        if (isNarrow && (whole is null || whole.System.Parameters(graph).Length <= ParameterGroups.LargestJointGroup
            || IsPanel(whole.System, border)))
        {
            return null;
        }

        var held = BesideSeries(states);
        return held.Count > Tiles.Side && (whole is null || held.Count <= unknowns.Length - states.States.Length)
            && LinearStates.Find(graph, allowsOthers: false, node => states.Reads(node) && !held.Contains(node)) is { } fewer
            && LeavesParameters(fewer, unknowns, mostForEachState: whole is null ? MostForEachState : int.MaxValue)
            && SumOut(fewer) is { } cheaper && !(cheaper.Integral.Work > (1 - WorthSaving) * whole?.Integral.Work)
            ? cheaper with { Whole = whole }
            : whole;
    }

    /// <summary>Any other series would lose its grid, and each of its states would cost a whole integral.</summary>
    private static bool LeavesParameters(LinearStates states, int[] unknowns, int mostForEachState = MostForEachState)
    {
        int[] left = Array.FindAll(unknowns, node => !states.Reads(node));
        return left.Length > 0 && states.States.Length >= Math.Max(FewestStates, left.Length / mostForEachState)
            && (left.Length < FewestStates || left.Count(LinearStates.SeriesOf(states.Graph)) < FewestStates);
    }

    /// <summary>The states of the arrays that are no series, such as the means of many series, however many those are.</summary>
    private static HashSet<int> BesideSeries(LinearStates states)
    {
        var (arrays, isSeries) = (states.States.GroupBy(states.Graph.VariableOf).ToList(), LinearStates.SeriesOf(states.Graph));
        var others = arrays.FindAll(array => !array.Any(isSeries));
        return others.Count == arrays.Count ? BorderOf(states) : [.. others.SelectMany(array => array)];
    }

    /// <summary>The states of the arrays that are much smaller than the largest, such as means and coefficients.</summary>
    private static HashSet<int> BorderOf(LinearStates states)
    {
        var arrays = states.States.GroupBy(states.Graph.VariableOf).ToList();
        int largest = arrays.Max(array => array.Count());
        return [.. arrays.Where(array => 3 * array.Count() < largest).SelectMany(array => array)];
    }

    /// <summary>Whether only the border ties most of the other states together.</summary>
    private static bool IsPanel(GaussianSystem system, HashSet<int> border)
    {
        var parts = new Partition(system.Nodes.Length);
        var inner = system.Entries.Where(entry => !border.Contains(system.Nodes[entry.Column])).ToList();
        foreach (var (earlier, later) in inner.Zip(inner.Skip(1)).Where(pair => pair.First.Row == pair.Second.Row))
        {
            parts.Join(earlier.Column, later.Column);
        }

        return 2 * parts.Sizes.Max() <= system.Nodes.Length - border.Count;
    }

    /// <summary>Whether some recursion has too few innovations to be held as levels.</summary>
    private static bool HasSingularNoise(LinearStates states)
    {
        var graph = states.Graph;
        if (graph.Recursions.Count == 0)
        {
            return false;
        }

        var levels = Levels.Find(graph, graph.Informed, graph.Recursions).Select(level => level.Node).ToHashSet();
        var parents = Ancestry.ParentStatements(graph, node => states.IsCombination(node) && !levels.Contains(node));
        return Ancestry.OnCycles(parents).Count > 0;
    }
}
