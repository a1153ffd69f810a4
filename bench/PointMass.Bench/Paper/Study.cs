using System.Globalization;
using PointMass.Diagnostics;
using PointMass.Tests;

namespace PointMass.Bench;

/// <summary>
/// How one chain did. Sizes are bulk effective sample sizes, averaged over the variables that vary in the posterior.
/// </summary>
/// <param name="Iterations">Those kept.</param>
/// <param name="Seconds">Processor time for them, without warm-up.</param>
/// <param name="Size">Over states and parameters, as in the paper.</param>
/// <param name="AtJumps">Over the states drawn from the wide component; NaN if the example lists none.</param>
/// <param name="Elsewhere">Over the other states.</param>
/// <param name="Least">The smallest of any variable.</param>
/// <param name="Astray">The share of variables whose mean or spread is far from the reference posterior's.</param>
/// <param name="Stuck">The share of variables that never moved.</param>
internal sealed record Outcome(
    int Iterations, double Seconds, double Size, double AtJumps, double Elsewhere, double Least, double Astray, double Stuck)
{
    /// <summary>Stands in for the paper's R-hat on ten chains, and is stricter in that it knows the answer.</summary>
    public bool HasConverged => Astray <= 0.01;

    public string[] Shares => [$"{100 * Astray:F1}%", $"{100 * Stuck:F1}%"];

    public string PerSecond(double size) => MarkdownTable.Rounded(size / Seconds);

    public string PerHundred(double size) => MarkdownTable.Rounded(100 * size / Iterations);

    /// <summary>In brackets if the chain has not converged, for its effective size then means little.</summary>
    public string Qualified(string figure) => HasConverged ? figure : $"({figure})";
}

/// <summary>One of the examples, with its reference posterior. Runs one chain at a time, on this thread.</summary>
internal sealed class Study
{
    private readonly Model model;
    private readonly ModelData data;
    private readonly Dictionary<string, (double Mean, double Sd)> reference;
    private readonly HashSet<string> jumps;
    private double[]? initial;

    public Study(string name)
    {
        string folder = Repository.PathOf("examples", name), jumpTimes = Path.Combine(folder, "jump-times.txt");
        (Name, model, data) =
            (name, Model.Load(Path.Combine(folder, "model.bug")), ModelData.Load(Path.Combine(folder, "data.csv")));
        reference = File.ReadLines(Path.Combine(folder, "reference.csv")).Skip(1).Select(line => line.Split(','))
            .ToDictionary(cells => cells[0].Trim('"'), cells => (Number(cells[1]), Number(cells[2])));
        jumps = File.Exists(jumpTimes) ? [.. File.ReadLines(jumpTimes).Select(time => $"x[{time}]")] : [];

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    public string Name { get; }

    /// <summary>Starts later chains where the default sampler's warm-up ends, so that a short run shows mixing alone.</summary>
    public Study FromPosterior()
    {
        var posterior = model.Compile(data, new AutoSampler(), monitor: null).Posterior;
        using var chain = posterior.CreateChain(new(Seed: 1, Number: 2, posterior.DefaultWarmup));
        chain.WarmUp(_ => { }, default);
        int[] nodes = [.. posterior.Monitored.SelectMany(variable => variable.Nodes)];
        var row = new double[nodes.Length];
        chain.Read(row);
        initial = posterior.Graph.KnownValues();
        for (int i = 0; i < nodes.Length; i++)
        {
            initial[nodes[i]] = row[i];
        }

        return this;
    }

    /// <summary>Keeps <paramref name="iterations"/>, after a quarter as many of warm-up, or the default sampler's own.</summary>
    public Outcome Run(SamplerOptions sampler, int iterations)
    {
        var posterior = model.Compile(data, sampler, monitor: null).Posterior;
        string[] names = [.. posterior.Monitored.SelectMany(variable => variable.Nodes.Select(variable.NameOf))];
        double[][] columns = Array.ConvertAll(names, _ => new double[iterations]);
        var row = new double[names.Length];
        int warmup = sampler is AutoSampler ? posterior.DefaultWarmup : iterations / 4;
        using var chain = posterior.CreateChain(new(Seed: 1, Number: 1, warmup, Initial: initial));
        chain.WarmUp(_ => { }, default);
        var start = Environment.CpuUsage.TotalTime;
        for (int i = 0; i < iterations; i++)
        {
            chain.Advance();
            chain.Read(row);
            for (int column = 0; column < row.Length; column++)
            {
                columns[column][i] = row[column];
            }
        }

        return Judge(names, columns, (Environment.CpuUsage.TotalTime - start).TotalSeconds);
    }

    /// <summary>A variable that never moved has no effective size, and counts as 0.</summary>
    private static double SizeOf(NodeSummary node) => double.IsNaN(node.BulkEss) ? 0 : node.BulkEss;

    private static double MeanSize(IEnumerable<NodeSummary> nodes) => nodes.Select(SizeOf).DefaultIfEmpty(double.NaN).Average();

    private Outcome Judge(string[] names, double[][] columns, double seconds)
    {
        int iterations = columns[0].Length;
        var summariser = new ColumnSummariser(1, iterations, ColumnSummariser.ScoresFor(1, iterations));
        NodeSummary[] nodes = [.. names.Zip(columns).Where(column => reference.ContainsKey(column.First))
            .Select(column => summariser.Summarise(column.First, column.First, column.Second)!)
            .Where(node => !node.IsInteger || reference[node.Name].Sd >= 0.2)];
        var states =
            nodes.Where(node => node.Name.Contains('[', StringComparison.Ordinal)).ToLookup(node => jumps.Contains(node.Name));
        return new Outcome(
            iterations, seconds, MeanSize(nodes), MeanSize(states[true]), MeanSize(states[false]), nodes.Min(SizeOf),
            nodes.Average(node => IsAstray(node) ? 1.0 : 0), nodes.Average(node => node.Sd == 0 ? 1.0 : 0));
    }

    /// <summary>
    /// The mean is off by over half a posterior standard deviation, or the standard deviation by over a factor of 1.5.
    /// </summary>
    private bool IsAstray(NodeSummary node)
    {
        var (mean, sd) = reference[node.Name];
        return !(Math.Abs(node.Mean - mean) <= sd / 2 && Math.Abs(Math.Log(node.Sd / sd)) <= Math.Log(1.5));
    }
}
