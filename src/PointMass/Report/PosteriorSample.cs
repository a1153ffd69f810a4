using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Report;

/// <summary>
/// Evenly spaced draws of the nodes that the plots show, in bounded memory and one pass over the run. A monitored node
/// is read, a deterministic one is computed, and an observed one is replicated from its law.
/// </summary>
internal sealed class PosteriorSample
{
    // Draws are thinned towards EnoughDraws to save time, and below that only to save memory.
    private const int MostDraws = 1000, EnoughDraws = 300, FewestDraws = 40, QuickValues = 1 << 20, MostValues = 1 << 23;

    // No chain has this stream, so the replicates are independent of the draws.
    private const long Stream = -6;

    private readonly Dictionary<int, double[]> draws;

    /// <param name="input">The run.</param>
    /// <param name="nodes">Nodes for which <see cref="CanDraw"/> holds.</param>
    /// <param name="cancellation">Abandons the work.</param>
    public PosteriorSample(ReportInput input, IReadOnlyList<int> nodes, CancellationToken cancellation)
    {
        HashSet<int> needed = Ancestry.Of(input.Graph, nodes, node => IsRead(input, node));
        int quick = Math.Clamp(QuickValues / (needed.Count + 1), EnoughDraws, MostDraws);
        int affordable = Math.Clamp(MostValues / (needed.Count + 1), FewestDraws, quick);
        int count = Math.Min(input.Draws.Chains * input.Draws.DrawsPerChain, affordable);
        draws = VectorReplicates.Draw(input, nodes, count, cancellation);
        int[] read = [.. needed.Where(node => IsRead(input, node))];
        int[] made = [.. nodes.Where(node => !IsRead(input, node) && !draws.ContainsKey(node))];
        double[][] given = Read(input, read, count, cancellation), results = new double[made.Length][];
        for (int i = 0; i < read.Length; i++)
        {
            draws[read[i]] = given[i];
        }

        for (int i = 0; i < made.Length; i++)
        {
            // A short run's draws are each replicated several times, so that the noise is still well sampled.
            draws[made[i]] = results[i] = new double[input.Graph.Nodes[made[i]].Kind == NodeKind.Observed ? affordable : count];
        }

        NodeGraph graph = input.Graph;
        var computer = new ForwardSampler(graph, graph.Order.Where(node =>
            needed.Contains(node) && graph.Nodes[node].Kind == NodeKind.Deterministic && !IsRead(input, node)));
        ForwardSampler?[] replicators =
            Array.ConvertAll(made, node =>
                graph.Nodes[node].Kind == NodeKind.Observed ? new ForwardSampler(graph, [node]) : null);
        var random = new RandomStream(input.Settings.Seed, Stream);
        double[] values = graph.KnownValues();
        for (int draw = 0; draw < affordable; draw++)
        {
            for (int i = 0; i < read.Length; i++)
            {
                values[read[i]] = given[i][draw % count];
            }

            computer.Run(values, random);
            ulong key = random.NextBits();
            for (int i = 0; i < made.Length; i++)
            {
                // The bands are pointwise, so all observations may share their random numbers. Then the edges do not jitter.
                random.Reseed(key);
                replicators[i]?.Run(values, random);
                results[i][draw % results[i].Length] = values[made[i]];
            }
        }
    }

    /// <summary>Null for a node that was not asked for.</summary>
    public double[]? Of(int node) => draws.GetValueOrDefault(node);

    /// <summary>Whether every unknown that the nodes depend on was monitored.</summary>
    public static bool CanDraw(ReportInput input, IEnumerable<int> nodes) =>
        Ancestry.Of(input.Graph, nodes, node => IsRead(input, node))
            .All(node => IsRead(input, node) || input.Graph.Nodes[node].Kind != NodeKind.Unknown);

    /// <summary>Reads up to <paramref name="count"/> evenly spaced draws of monitored nodes, one chain after another.</summary>
    public static double[][] Read(ReportInput input, int[] nodes, int count, CancellationToken cancellation)
    {
        IDraws source = input.Draws;
        int[] columns = Array.ConvertAll(nodes, input.ColumnOf), places = [.. Enumerable.Range(0, nodes.Length)];
        Array.Sort(columns, places);
        int length = source.Chains * source.DrawsPerChain, widest = Math.Min(source.PieceWidth, source.Columns.Count);
        double[] piece = GC.AllocateUninitializedArray<double>(widest * length);
        double[][] result = new double[nodes.Length][];
        for (int first = 0, end = 0; first < columns.Length; first = end)
        {
            cancellation.ThrowIfCancellationRequested();
            while (end < columns.Length && columns[end] - columns[first] < widest)
            {
                end++;
            }

            source.Read(columns[first], columns[end - 1] - columns[first] + 1, piece);
            for (int i = first; i < end; i++)
            {
                double[] kept = result[places[i]] = new double[count];
                for (int draw = 0, start = (columns[i] - columns[first]) * length; draw < count; draw++)
                {
                    kept[draw] = piece[start + (int)((long)draw * length / count)];
                }
            }
        }

        return result;
    }

    private static bool IsRead(ReportInput input, int node) =>
        input.Graph.Nodes[node].Kind is NodeKind.Unknown or NodeKind.Deterministic && input.ColumnOf(node) >= 0;
}
