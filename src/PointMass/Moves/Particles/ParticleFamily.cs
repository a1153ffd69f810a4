using System.Globalization;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// A conditional particle filter over each group of series. It offers moves only if the user chose particle Gibbs.
/// </summary>
internal sealed class ParticleFamily : IMoveFamily
{
    private const int MostParticles = 1_000_000, MostCells = 200, MostDriven = 4;
    private const long MostNumbers = 250_000_000;

    private readonly ModelStructure structure;
    private readonly ParticleGibbsSampler options;
    private readonly UnknownArray[][] groups;
    private readonly ParticlePlan[] filters;

    /// <exception cref="InputException">An option is out of range, or a series cannot be simulated forward.</exception>
    public ParticleFamily(ModelStructure structure, ParticleGibbsSampler? chosen)
    {
        (this.structure, options) = (structure, chosen ?? new());
        UnknownArray[] series = [.. structure.Arrays.Where(array => chosen is not null && Takes(array))];
        Array.ForEach(series, RequireOwnDynamics);
        bool hasGrid = options.Proposal == ParticleProposal.Grid;
        groups = options.SeriesInTurn || hasGrid || series.Length == 0 ? [.. series.Chunk(1)] : [[.. series, .. NoiseOf(series)]];
        filters =
            Array.ConvertAll(groups, group => new ParticlePlan(structure.Graph, [.. group.SelectMany(array => array.Unknowns)]));
        int lanes = Math.Max(options.Particles, hasGrid ? options.Cells * options.Cells : 0);
        string? fault = options switch
        {
            { Particles: < 2 or > MostParticles } => "particles must be from 2 to 1,000,000",
            { ResampleBelow: not (>= 0 and <= 1) } => "threshold for resampling must be from 0 to 1",
            { Cells: < 2 or > MostCells } => "cells must be from 2 to 200",
            _ when hasGrid && series.Length > 0
                && !filters.SelectMany(filter => filter.Filters).Any(stages => stages.Skip(2).Any(GridGuide.Applies)) =>
                "grid needs a series in which each state depends on one earlier state. Leave out --proposal grid",
            _ when Array.Exists(filters, filter => ParticleCloud.NumbersFor(filter.Rows, lanes) > MostNumbers) =>
                "particles would take over 2 GB a chain on a series of this length. Use fewer",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException($"The {(options.AncestorSampling ? "pgas" : "pg")} sampler's {fault}.");
        }
    }

    public string Name => "particles";

    public Mechanism? Mechanism => null;

    public string? Obstacle => null;

    public static bool Takes(UnknownArray array) => array.Role == Role.Series;

    public string? MovesOf(UnknownArray array) =>
        Array.FindIndex(groups, group => group.Contains(array)) is >= 0 and int number ? NameOf(number) : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        groups.Select(group => new MoveOffer(new MoveSpec(Name, group.Select(array => array.Variable.Name))));

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        int number = Array.FindIndex(groups, group => group[0].Variable.Name == spec.Targets[0]);
        string settings = $"{options.Particles} particles, {options.Resampling.ToString().ToLowerInvariant()} resampling"
            + (options.ResampleBelow < 1 ? string.Create(CultureInfo.InvariantCulture, $" below {options.ResampleBelow}") : "")
            + (options.Proposal == ParticleProposal.Grid ? $", proposed from {options.Cells} cells" : "");
        return new ParticleTuner(
            spec,
            new ParticleMove(structure.Model, filters[number], options),
            filters[number],
            new MoveSummary(NameOf(number), string.Join(", ", spec.Targets), settings));
    }

    private string NameOf(int group) => !options.AncestorSampling ? "particle Gibbs"
        : filters[group].IsBridgedThroughout ? "particle Gibbs with ancestor sampling"
        : "particle Gibbs (no ancestor sampling across a long recursion or sum)";

    /// <summary>
    /// Effects that drive a series at one time each, such as recruits or the indicator of a jump: they mix best drawn with it.
    /// Those that act on the observations alone, or on many times, would only thin out the particles.
    /// </summary>
    private IEnumerable<UnknownArray> NoiseOf(UnknownArray[] series)
    {
        var graph = structure.Graph;
        HashSet<int> states = [.. series.SelectMany(array => array.Unknowns, (_, state) => state.Node)];
        int Driven(Unknown effect) => graph.FactorsOf(effect.Slot).ToArray().Select(graph.NodeOf).Count(states.Contains);
        bool IsLocal(Unknown effect) =>
            Driven(effect) <= MostDriven && graph.Nodes.Nodes[effect.Node].Law!.CanBeDrawn && !graph.Stored.DependOn(effect.Slot);
        return structure.Arrays.Where(array => array.Role == Role.Effects && Array.TrueForAll(array.Unknowns, IsLocal)
            && 2 * array.Unknowns.Count(effect => Driven(effect) > 0) > array.Unknowns.Length);
    }

    /// <summary>Refuses a series whose times are tied by the zeros or ones trick alone: its own law is only a stand-in.</summary>
    private void RequireOwnDynamics(UnknownArray series)
    {
        var (graph, slots) = (structure.Graph, new List<int>());
        HashSet<int> own = [.. series.Unknowns.Select(unknown => unknown.Slot)];
        int[] ties = [.. graph.FactorsOf([.. own]).Factors.Where(factor =>
        {
            graph.SlotsOf(factor, slots);
            return slots.Count(own.Contains) > 1;
        }).Select(graph.NodeOf)];
        if (ties.Length > 2 && Array.TrueForAll(ties, node =>
            graph.Nodes.Nodes[node] is { Law: PoissonLaw, Value: 0 } or { Law: BernoulliLaw, Value: 1 }))
        {
            throw StateTransition.Refusal(
                graph,
                series.Unknowns[1],
                $"its dynamics are in the zeros or ones trick of {graph.Nodes.VariableOf(ties[0]).Name}, "
                    + "which gives a density but no way to draw",
                "Write the transition as the state's own law");
        }
    }
}
