using PointMass.Graph;
using PointMass.Inference;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>What a model's particle-marginal moves take: the states to filter, and the parameters to move with them.</summary>
/// <param name="Plan">The filters.</param>
/// <param name="OfRows">For each filter, the parameters that act on it alone. Empty unless the model is such a panel.</param>
/// <param name="Shared">The other real parameters or, if they are many, some that act on the states alone.</param>
internal sealed record MarginalTargets(GuidedPlan Plan, Unknown[][] OfRows, Unknown[] Shared)
{
    // An effect with more factors than this acts at many times, and would only thin out the particles.
    private const int MostFactorsOfEffect = 6;

    // The guide's work grows with the square of the states that are live at once.
    private const int MostLive = 32;

    // Each form is a routine to compile, and a proposal adds to the length of its density.
    private const int MostForms = 40, LongestDraw = 600;

    public IEnumerable<Unknown> Parameters => OfRows.SelectMany(row => row).Concat(Shared);

    /// <summary>Whether every state's own law is normal.</summary>
    public bool AreAllNormal => Plan.DrawForms.All(form => GuidedDraw.FromCall(form.Family.Template).IsNormal);

    public bool TakesAllOf(FactorGraph graph) => Plan.States.Length + Parameters.Count() == graph.Unknowns.Count;

    /// <summary>Null if there is no series that a guided filter can draw.</summary>
    public static MarginalTargets? Find(ModelStructure structure)
    {
        var graph = structure.Graph;
        if (StatesOf(structure) is not { Length: > 0 } states
            || StateTransition.TryInOrder(graph, states) is not { } transitions)
        {
            return null;
        }

        var orders = TimeOrder.Split(graph, transitions);
        if (new ParticleRows(graph, orders).MostInherited > MostLive
            || orders.Any(order => order.Times.Any(time => time.Length > MostLive)))
        {
            return null;
        }

        var plan = new GuidedPlan(graph, orders);
        if (plan.Registers > MostLive || plan.DrawForms.Count + plan.WeightForms.Count > MostForms)
        {
            return null;
        }

        Unknown[] reals = [.. graph.Unknowns.Except(states).Where(unknown => !unknown.IsInteger)];
        var ofRows = RowParameters(graph, plan, reals);
        return new MarginalTargets(plan, ofRows,
            SharedParameters(structure, plan, [.. reals.Except(ofRows.SelectMany(row => row))]));
    }

    /// <summary>
    /// All that are left if they are few. Otherwise other moves must take most, and this takes what they cannot.
    /// </summary>
    private static Unknown[] SharedParameters(ModelStructure structure, GuidedPlan plan, Unknown[] left)
    {
        var (graph, ofStates) = (structure.Graph, structure.Graph.MarkFactors(plan.States));
        bool ActsOnStatesAlone(Unknown parameter) => graph.ActsOn(parameter.Slot, ofStates) && Array.TrueForAll(
            graph.FactorsOf([parameter.Slot, .. graph.Stored.Downstream([parameter.Slot])]).Factors,
            factor => ofStates[factor] || graph.NodeOf(factor) == parameter.Node);
        return IsFew(left)
            ? left
            : [.. left.Intersect(structure.Parameters).Where(ActsOnStatesAlone).Take(ParameterGroups.LargestJointGroup)];
    }

    private static bool IsFew(Unknown[] parameters) => parameters.Length <= ParameterGroups.LargestJointGroup;

    /// <summary>
    /// The series and any counts whose sum was given up, and the effects and counts that act on them at one time.
    /// </summary>
    private static Unknown[] StatesOf(ModelStructure structure)
    {
        var graph = structure.Graph;
        bool CanDrawAll(UnknownArray array) => Array.TrueForAll(array.Unknowns, unknown => CanDraw(graph, unknown));
        var series =
            structure.Arrays.Where(array => (array.Role == Role.Series || array.Variable.IsHeld) && CanDrawAll(array)).ToList();
        bool[] ofSeries = graph.MarkFactors(series.SelectMany(array => array.Unknowns, (_, state) => state.Slot));
        bool IsLocal(Unknown effect) => graph.FactorsOf(effect.Slot).Length <= MostFactorsOfEffect
            && Array.Exists(graph.FactorsOf(effect.Slot).ToArray(), factor => ofSeries[factor]);
        var effects = structure.Arrays.Where(array =>
            (array.Role == Role.Effects || (array.Role == Role.Parameter && array.IsInteger))
            && Array.TrueForAll(array.Unknowns, IsLocal) && CanDrawAll(array));
        return [.. series.Union(effects).SelectMany(array => array.Unknowns)];
    }

    /// <summary>Its law must read only what the chain holds, and not a node that was summed out.</summary>
    private static bool CanDraw(FactorGraph graph, Unknown state)
    {
        if (graph.Stored.DependOn(state.Slot) || !graph.Nodes.Nodes[state.Node].Law!.CanBeDrawn
            || GuidedDraw.Of(graph, StateTransition.OfState(graph, state, [])) is not { } draw)
        {
            return false;
        }

        var call = draw.ToCall();
        return (call.Size <= LongestDraw || new Tape(call.Arguments).Length <= LongestDraw)
            && call.Variables().TrueForAll(slot => slot >= graph.Stored.FirstSlot || graph.UnknownAt(slot) is not null);
    }

    /// <summary>A row's own parameter touches its filter, no other, and no factor of another row's parameter.</summary>
    private static Unknown[][] RowParameters(FactorGraph graph, GuidedPlan plan, Unknown[] reals)
    {
        if (plan.Filters.Length < 2)
        {
            return [];
        }

        var rowOfFactor = plan.StatesOf.SelectMany((slots, row) => graph.FactorsOf(slots).Factors.Select(factor => (factor, row)))
            .ToDictionary();
        var rows = Array.ConvertAll(plan.Filters, _ => new List<Unknown>());
        foreach (var real in reals.Where(real => !graph.Stored.DependOn(real.Slot)))
        {
            int[] factors = graph.FactorsOf(real.Slot).ToArray();
            if (factors.Where(rowOfFactor.ContainsKey).Select(factor => rowOfFactor[factor]).Distinct().ToList() is [int row])
            {
                rows[row].Add(real);
                Array.ForEach(factors, factor => rowOfFactor[factor] = row);
            }
        }

        Unknown[][] found = Array.ConvertAll(rows, row => row.ToArray());
        return Array.Exists(found, row => row.Length > 0) && Array.TrueForAll(found, IsFew) ? found : [];
    }
}
