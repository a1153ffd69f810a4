using System.Globalization;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Grids;
using PointMass.Inference;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>The cells and blocks that the options of the paper's sampler ask for. Thread-safe.</summary>
internal sealed class PaperGrid
{
    // A grid about the state mixes best when it spans a few times the state's sd given its neighbours.
    private const double SpanInSds = 8;

    private readonly ModelStructure structure;
    private readonly PmpmhSampler options;
    private readonly CellDesign design;
    private readonly double[]? centres;
    private readonly Tape? spanFactor;

    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    public PaperGrid(ModelStructure structure, PmpmhSampler options, IDataSource? data)
    {
        (this.structure, this.options) = (structure, options);
        Validate(options);
        bool isEqual = options.Grid == GridKind.Equal;
        design = new CellDesign(options.Cells, isEqual ? null : options.OuterQuantile ?? (1.0 / options.Cells))
        {
            NodesPerCell = options.Nodes,
            Floor = Math.Max(options.Floor, 1e-30),
            TailScale = options.TailScale,
            CountLengthTwice = options.CountLengthTwice,
        };
        centres = options.Grid == GridKind.State ? null : DataCentres.Find(structure, options.Centre, data, averaged: isEqual);
        spanFactor = options.SpanFactor is { } name ? SpanFactorOf(name) : null;
    }

    public string Name => options.Grid switch { GridKind.State => "state", GridKind.Data => "data", _ => "equal" };

    public string Settings => string.Create(CultureInfo.InvariantCulture, $"{Name} grid, {options.Cells} cells, ")
        + (options.Block == 0 ? "whole path" : string.Create(CultureInfo.InvariantCulture, $"blocks of {options.Block}"))
        + (options.Span is { } span ? string.Create(CultureInfo.InvariantCulture, $", span {span}") : ", span from warm-up");

    public BlockMove Build(Layer layer, double[] spans) =>
        new(structure.Model, layer, options.Block, options.Block == 1 ? 0 : options.Overlap, design, Placement(spans));

    /// <summary>Sets the span at each of a layer's slots, unless the user gave one.</summary>
    public void ChooseSpans(Layer layer, double[] conditionalSds, double[] values, double[] spans)
    {
        if (options.Span is { } given)
        {
            Array.Fill(spans, given);
            return;
        }

        Array.ConvertAll(conditionalSds, sd => SpanInSds * sd).CopyTo(spans, 0);
        var (placement, middles) = (Placement(spans), centres ?? values);

        // Cells that stay put must reach the states: all of them and their tails if the cells are equal, and the typical one
        // otherwise.
        double[] distances = [.. layer.Slots.Select(slot => Math.Abs(values[slot] - middles[slot])).Order()];
        double widest = layer.Slots.Max(slot => spans[slot]);
        double reach =
            options.Grid == GridKind.Equal ? (2.2 * distances[^1]) + (widest / 2) : 5 * distances[distances.Length / 2];
        foreach (int slot in layer.Slots)
        {
            spans[slot] = Math.Max(reach, placement.IsSameForAll ? widest : spans[slot])
                / (placement.GrowthAt(middles[slot]) * (placement.Multiplier?.Invoke(values) ?? 1));
        }
    }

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
        var graph = structure.Graph;
        int node = graph.Nodes.Find(name) is { Length: 1 } variable ? variable.First
            : throw new InputException($"The span factor '{name}' must be a scalar of the model, such as a standard deviation.");
        double known = graph.Nodes.Nodes[node].Value;
        var factor = double.IsNaN(known) ? graph.Rewriting.Inliner.Inline(Expr.Variable(node)) : known;
        return factor.Variables().TrueForAll(slot => Array.Exists(structure.Parameters, parameter => parameter.Slot == slot))
            ? new Tape(Expr.Abs(factor))
            : throw new InputException($"The span factor '{name}' must depend on nothing but parameters that the data inform.");
    }

    private CellPlacement Placement(double[] spans) => new(centres, spans)
    {
        Growth = options.SpanGrowth,
        IsSameForAll = options.Grid == GridKind.Equal,
        Multiplier = spanFactor is null ? null : values => spanFactor.Run(values, stackalloc double[spanFactor.Length]),
    };
}
