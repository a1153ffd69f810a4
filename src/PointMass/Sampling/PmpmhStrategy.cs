using System.Globalization;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Moves;
using PointMass.Symbolic;

namespace PointMass.Sampling;

/// <summary>The paper's sampler: an iteration is one sweep of the parameters and one of block moves over each series.</summary>
internal sealed class PmpmhStrategy : IStrategy
{
    private readonly ModelPlan plan;
    private readonly PmpmhSampler options;
    private readonly CellDesign design;
    private readonly double[]? centres;
    private readonly Tape? spanFactor;

    public PmpmhStrategy(ModelPlan plan, PmpmhSampler options, IDataSource? data)
    {
        (this.plan, this.options) = (plan, options);
        Validate(options);
        bool isEqual = options.Grid == GridKind.Equal;
        design = new CellDesign(options.Cells, isEqual ? null : options.OuterQuantile ?? (1.0 / options.Cells))
        {
            NodesPerCell = options.Nodes,
            Floor = Math.Max(options.Floor, 1e-30),
            TailScale = options.TailScale,
            CountLengthTwice = options.CountLengthTwice,
        };
        centres = options.Grid == GridKind.State ? null : DataCentres.Find(plan, options.Centre, data, averaged: isEqual);
        spanFactor = options.SpanFactor is { } name ? SpanFactorOf(name) : null;
    }

    private int Overlap => options.Block == 1 ? 0 : options.Overlap;

    private IEnumerable<int> Layers => Enumerable.Range(0, plan.Layers.Length).Where(layer => Takes(plan.Layers[layer].Array));

    public static bool Takes(UnknownArray array) => array is { Role: Role.Series, Layers.Count: > 0 };

    /// <summary>
    /// The span of a grid about the state that mixes best: a few times the state's spread given its neighbours.
    /// </summary>
    public static void SpanFromSds(double[] conditionalSds, double[] spans)
    {
        for (int slot = 0; slot < spans.Length; slot++)
        {
            spans[slot] = 8 * conditionalSds[slot];
        }
    }

    public string? MovesOf(UnknownArray array) => Takes(array) ? $"PMPMH blocks on the {GridName} grid" : null;

    public Schedule WarmUp(MoveFactory factory, ChainState state, WarmupClock clock)
    {
        // Single-site sweeps run in the first half alone, to measure the states' sds for a span that the user left open.
        var schedule = Schedule.OnceEach(
            [.. factory.ParameterMoves, .. factory.Sweep(SweepKind.Rest), .. factory.Sweep(SweepKind.Ties).Where(_ => !Layers.Any()),
            .. Layers.Select(layer => factory.Get(new MoveChoice(MoveKind.Block, layer)))]);
        var measuring = Schedule.OnceEach(options.Span is null ? factory.Sweep(SweepKind.All) : []);
        foreach (double until in (double[])[0.1, 0.25, 0.5, 1])
        {
            ChooseSpans(factory, state.Values);
            clock.RunUntil(until, gain =>
            {
                schedule.Run(state, gain);
                if (until < 1)
                {
                    measuring.Run(state, gain);
                }
            });
        }

        return schedule;
    }

    public IMove? Build(MoveChoice choice, Proposals proposals) => choice.Kind != MoveKind.Block ? null
        : new BlockMove(plan.Model, plan.Layers[choice.Target].Layer, options.Block, Overlap, design, Placement(proposals.Spans));

    public MoveSummary? Describe(MoveChoice choice) => choice.Kind != MoveKind.Block ? null : new MoveSummary(
        "block",
        plan.Layers[choice.Target].Array.Variable.Name,
        string.Create(CultureInfo.InvariantCulture, $"{GridName} grid, {options.Cells} cells, ")
            + (options.Block == 0 ? "whole path" : string.Create(CultureInfo.InvariantCulture, $"blocks of {options.Block}"))
            + (options.Span is { } span ? string.Create(CultureInfo.InvariantCulture, $", span {span}") : ", span from warm-up"),
        0,
        0);

    private string GridName => options.Grid switch { GridKind.State => "state", GridKind.Data => "data", _ => "equal" };

    private static void Validate(PmpmhSampler options)
    {
        string? fault = options switch
        {
            { Cells: < 3 or > 1024 } => "cells must be from 3 to 1024",
            { Block: < 0 } => "block must be 1 or more, or 0 for the whole path",
            { Overlap: < 0 } => "overlap must be 0 or more",
            { Block: > 1 } when options.Overlap >= options.Block => "overlap must be less than block",
            { Span: not (null or (> 0 and < double.PositiveInfinity)) } => "span must be positive",
            { OuterQuantile: not (null or (> 0 and < 0.5)) } => "outer quantile must be between 0 and 0.5",
            { Nodes: < 1 or > 16 } => "nodes must be from 1 to 16",
            { Floor: not (>= 0 and <= 1) } => "floor must be from 0 to 1",
            { TailScale: not (null or (> 0 and < double.PositiveInfinity)) } => "tail scale must be positive",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException($"The pmpmh sampler's {fault}.");
        }
    }

    private Tape SpanFactorOf(string name)
    {
        var graph = plan.Graph;
        int node = graph.Nodes.Find(name) is { Length: 1 } variable ? variable.First
            : throw new InputException($"The span factor '{name}' must be a scalar of the model, such as a standard deviation.");
        double known = graph.Nodes.Nodes[node].Value;
        var factor = double.IsNaN(known) ? graph.Rewriting.Inliner.Inline(Expr.Variable(node)) : known;
        return factor.Variables().TrueForAll(slot => Array.Exists(plan.Parameters, parameter => parameter.Slot == slot))
            ? new Tape(Expr.Abs(factor))
            : throw new InputException($"The span factor '{name}' must depend on nothing but parameters that the data inform.");
    }

    private CellPlacement Placement(double[] spans) => new(centres, spans)
    {
        Growth = options.SpanGrowth,
        IsSameForAll = options.Grid == GridKind.Equal,
        Multiplier = spanFactor is null ? null : values => spanFactor.Run(values, stackalloc double[spanFactor.Length]),
    };

    private void ChooseSpans(MoveFactory factory, double[] values)
    {
        double[] spans = factory.Proposals.Spans;
        if (options.Span is { } given)
        {
            Array.Fill(spans, given);
            return;
        }

        SpanFromSds(factory.ConditionalSds(values), spans);
        var placement = Placement(spans);
        foreach (int[] slots in Layers.Select(layer => plan.Layers[layer].Layer.Slots))
        {
            // Cells that stay put must reach the states: all of them if the cells are equal, and the typical one otherwise.
            double[] distances = [.. slots.Select(slot => Math.Abs(values[slot] - (centres ?? values)[slot])).Order()];
            double reach = options.Grid == GridKind.Equal ? 2.2 * distances[^1] : 5 * distances[distances.Length / 2];
            double widest = slots.Max(slot => spans[slot]);
            foreach (int slot in slots)
            {
                spans[slot] = Math.Max(reach, placement.IsSameForAll ? widest : spans[slot])
                    / (placement.GrowthAt((centres ?? values)[slot]) * (placement.Multiplier?.Invoke(values) ?? 1));
            }
        }
    }
}
