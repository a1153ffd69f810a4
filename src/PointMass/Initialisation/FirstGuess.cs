using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Initialisation;

/// <summary>
/// Values from which to search: parameters scattered about their priors' centres, and states that follow from them.
/// </summary>
internal sealed class FirstGuess(ModelStructure structure, double[]? given)
{
    private readonly double[]? given = given is null ? null : WithStandIns(structure.Graph, given);
    private readonly NodeGraph graph = structure.Graph.Nodes;
    private readonly HashSet<int> parameters =
        [.. structure.Arrays.Where(array => array.Role == Role.Parameter).SelectMany(array => array.Unknowns)
        .Select(parameter => parameter.Slot)];

    /// <inheritdoc cref="DataScale.Size"/>
    public double DataSize { get; } = DataScale.Size(structure.Graph.Nodes);

    /// <summary>The nodes that it sets, in order: those that the data inform, unless they are summed out.</summary>
    public int[] Nodes { get; } = Array.FindAll(
        structure.Graph.Nodes.Order, node =>
            structure.Graph.Rewriting.Remaining[node] && structure.Graph.Nodes.Nodes[node].Kind != NodeKind.Observed);

    /// <summary>Values by node that a search has chosen. They count for less than the user's.</summary>
    public Dictionary<int, double> Chosen { get; } = [];

    public bool IsGiven(int node) => given is not null && node < given.Length && !double.IsNaN(given[node]);

    /// <summary>
    /// Real parameters stray up to <paramref name="scatter"/> on their unconstrained scales, and discrete ones are drawn from
    /// their priors unless it is 0.
    /// </summary>
    public void Fill(double[] values, RandomStream random, double scatter)
    {
        foreach (int index in Nodes)
        {
            var node = graph.Nodes[index];
            var unknown = structure.Graph.UnknownAt(index);
            if (IsGiven(index) && (node.Law is not null || unknown is not null))
            {
                values[index] = Checked(index, unknown);
                continue;
            }

            if (graph.Predictors.TryGetValue(index, out var predictor) && IsGiven(predictor.Residual))
            {
                values[predictor.Residual] = given![predictor.Residual];
                values[index] = predictor.Sum.Evaluate(values);
                continue;
            }

            if (Chosen.TryGetValue(index, out values[index]))
            {
                continue;
            }

            double value = node.Law is null ? graph.Compute(index, values) : Guess(index, node.Law, values, random, scatter);
            values[index] = unknown is null ? value : Tamed(unknown, value, values);
        }
    }

    /// <summary>Passes the starting values of the model as written on to the nodes that stand in for them.</summary>
    private static double[] WithStandIns(FactorGraph graph, double[] written)
    {
        double[] given = [.. written, .. Enumerable.Repeat(double.NaN, Math.Max(0, graph.Nodes.Nodes.Length - written.Length))];
        foreach (var (node, held, value) in graph.Rewriting.StandIns)
        {
            given[held] = double.IsNaN(given[node]) ? given[held] : value.Evaluate(given);
        }

        return given;
    }

    private double Guess(int node, Law law, double[] values, RandomStream random, double scatter)
    {
        double[] arguments = Array.ConvertAll(graph.Nodes[node].Arguments, argument => argument.Evaluate(values));
        double centre = law.Centre(arguments);
        if (scatter == 0 || !parameters.Contains(node))
        {
            return centre;
        }

        if (law.IsDiscrete)
        {
            return law.Draw(random, arguments);
        }

        var transform = UnconstrainingTransform.Of(structure.Graph.UnknownAt(node)!);
        double away = transform.ToFree(law.Draw(random, arguments)) - transform.ToFree(centre), most = scatter * random.Uniform();
        return transform.FromFree(transform.ToFree(centre) + (double.IsNaN(away) ? 0 : Math.Clamp(away, -most, most)));
    }

    private static bool IsInside(Unknown unknown, double value) => unknown.IsInteger
        ? double.IsInteger(value) && value >= unknown.Lower && value <= unknown.Upper
        : UnconstrainingTransform.Of(unknown).Contains(value);

    /// <summary>A state whose dynamics run away, or have no centre, stays where the one before it is.</summary>
    private double Tamed(Unknown unknown, double value, double[] values)
    {
        double earlier = unknown.Slot > graph.VariableOf(unknown.Slot).First ? values[unknown.Slot - 1] : double.NaN;
        bool runsAway = Math.Abs(value) > 1e4 * DataSize && Math.Abs(value) > Math.Abs(earlier);
        double lastResort = unknown.IsInteger
            ? Math.Clamp(1, unknown.Lower, Math.Max(unknown.Lower, unknown.Upper))
            : UnconstrainingTransform.Of(unknown).FromFree(0);
        return IsInside(unknown, value) && !runsAway ? value : IsInside(unknown, earlier) ? earlier : lastResort;
    }

    private double Checked(int node, Unknown? unknown)
    {
        double value = given![node];
        if (unknown is null || IsInside(unknown, value))
        {
            return value;
        }

        var standIn = structure.Graph.Rewriting.StandIns.FirstOrDefault(own => own.Held == node && IsGiven(own.Written));
        int named = standIn?.Written ?? node;
        string verb = standIn switch { { IsRounded: true } => "round to", { IsPart: true } => "be part of", _ => "be" };
        throw new InputException(
            $"{graph.Nodes[node].Origin!.Place}: the starting value {graph.NameOf(named)} = {NumberText.Of(given[named])} must "
            + $"{verb} {(unknown.IsInteger ? "a whole number" : "strictly")} within "
            + $"{Unknown.BoundsOf(unknown.IsInteger, unknown.Lower, unknown.Upper)}.");
    }
}
