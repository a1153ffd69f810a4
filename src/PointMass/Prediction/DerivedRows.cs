using PointMass.Distributions;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Prediction;

/// <summary>A column to derive from each posterior draw.</summary>
/// <param name="Name">Such as <c>y[3]</c>.</param>
/// <param name="Variable">The name without subscripts.</param>
/// <param name="Law">The law to draw it from; null if it is the one expression in <paramref name="Arguments"/>.</param>
/// <param name="Arguments">Expressions over the graph's nodes.</param>
internal sealed record DerivedColumn(string Name, string Variable, Law? Law, Expr[] Arguments)
{
    /// <summary>In a forecast, how many steps past the data it lies.</summary>
    public int Step { get; init; }

    /// <summary>Its time, if the data say.</summary>
    public string? Time { get; init; }

    /// <summary>What its other subscripts stand for, such as a site, if the data label them.</summary>
    public string? Label { get; init; }

    /// <summary>In a forecast, its subscripts other than that of time, such as <c>2,1</c>.</summary>
    public string Series { get; init; } = "";

    /// <summary>In a forecast, whether it continues observations.</summary>
    public bool IsObserved { get; init; }

    public static DerivedColumn Of(NodeGraph graph, int node) =>
        new(graph.NameOf(node), graph.VariableOf(node).Name, null, [Expr.Variable(node)]);
}

/// <summary>A table with a row for each posterior draw. It is computed as it is read, and is the same at every reading.</summary>
internal sealed class DerivedRows
{
    // Far from the chains' streams, so that a fit's own seed can serve again.
    private const long Stream = 1L << 40;

    private readonly NodeGraph graph;
    private readonly Replay replay;
    private readonly long seed;
    private readonly IColumnTerms? terms;
    private readonly IReadOnlyList<DerivedColumn> shared;

    /// <inheritdoc cref="Replay(NodeGraph, IDraws, IEnumerable{int}, Func{int, bool})"/>
    /// <remarks>The shared values are drawn first. Columns read them as the variables that follow the graph's nodes.</remarks>
    public DerivedRows(
        NodeGraph graph, IDraws draws, IReadOnlyList<DerivedColumn> columns, Func<int, bool> isNew, long seed,
        IColumnTerms? terms = null, IReadOnlyList<DerivedColumn>? shared = null)
    {
        (this.graph, Draws, Columns, this.seed, this.terms) = (graph, draws, columns, seed, terms);
        this.shared = shared ?? [];
        var read = this.shared.Concat(columns).SelectMany(column => column.Arguments).SelectMany(expr => expr.Variables())
            .Where(node => node < graph.Nodes.Length);
        replay = new Replay(graph, draws, read.Concat(terms?.Inputs ?? []), isNew);
    }

    public IDraws Draws { get; }

    /// <summary>For a forecast, a sentence on which axis was taken as time.</summary>
    public string? TimeAxis { get; init; }

    /// <summary>For a forecast, the last time of the data, if they give it.</summary>
    public string? LastTime { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<DerivedColumn> Columns { get; }

    /// <summary>The rows, chain after chain. Each is valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Read(CancellationToken cancellation) => Read(1, cancellation);

    /// <summary>A row for one draw in every <paramref name="thin"/>.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Read(int thin, CancellationToken cancellation)
    {
        int first = graph.Nodes.Length + shared.Count;
        var sampler = Workers.OnDeepStack(() => new ForwardSampler(graph, replay.RunNodes));
        var program = Workers.OnDeepStack(() => ProgramOfColumns(graph.Nodes.Length));
        double[] values = [.. graph.KnownValues(), .. new double[shared.Count + Columns.Count]];
        var addTerms = terms?.CreateAdder();
        var random = new RandomStream(seed, Stream);
        foreach (double[] draw in Draws.Rows(replay.Columns).Where((_, number) => number % thin == 0))
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < draw.Length; i++)
            {
                values[replay.ReadNodes[i]] = draw[i];
            }

            sampler.Run(values, random);
            program.Run(values, random);
            addTerms?.Invoke(values, values.AsMemory(first));
            yield return values.AsMemory(first);
        }
    }

    private ForwardProgram ProgramOfColumns(int first)
    {
        var program = new ForwardProgram();
        foreach (var (index, column) in shared.Concat(Columns).Index())
        {
            if (column.Law is { } law)
            {
                program.Draw(first + index, law, column.Arguments);
            }
            else
            {
                program.Assign(first + index, column.Arguments[0]);
            }
        }

        return program;
    }
}
