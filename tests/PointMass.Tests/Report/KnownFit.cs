using PointMass.Data;
using PointMass.Diagnostics;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Report;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass.Tests.Report;

/// <summary>A fit whose draws come from the prior, so that a test knows what the report should show.</summary>
/// <param name="Text">The model. A variable <c>x</c> is taken as a series along its last subscript.</param>
/// <param name="Data">Its data.</param>
internal sealed record KnownFit(string Text, DataCatalog Data)
{
    public int Draws { get; init; } = 500;

    public int? PlannedDraws { get; init; }

    public string[]? Monitor { get; init; }

    public Dictionary<string, Band> Forecast { get; init; } = [];

    public string Render() => ReportPage.Render(ToInput());

    public ReportInput ToInput()
    {
        NodeGraph graph = Model.Parse(Text).Unroll(Data);
        List<Variable> monitored = [.. graph.Variables.Where(variable =>
            Monitor?.Contains(variable.Name) ?? variable.Nodes.Any(node => graph.Nodes[node].Kind == NodeKind.Unknown))];
        var columns = new DrawColumns(monitored.Select(variable => new MonitoredVariable(variable)));
        var draws = new MemoryDraws(columns, [DrawChain(graph, monitored, 1), DrawChain(graph, monitored, 2)]);
        List<NodeSummary> summaries = SummaryTable.Compute(draws);
        return new ReportInput
        {
            Folder = "run",
            ModelText = Text,
            Model = Model.Parse(Text).Syntax,
            Data = Data,
            Graph = graph,
            Unknowns = graph.Find("x") is { } x ? [new("x", x.Length, false, [1], x.Dimensions.Length - 1, "", "", "")] : [],
            Settings = new RunSettings
            {
                ModelName = "<b>known</b>",
                Seed = 1,
                Chains = 2,
                Warmup = 0,
                Draws = PlannedDraws ?? Draws,
                Thin = 1,
                Sampler = new AutoSampler(),
                Columns = columns,
            },
            Draws = draws,
            Summaries = summaries,
            Verdict = Convergence.Judge(summaries, 2, Draws),
            Chains = [new(Draws, 0, 0, [new("walk", "x", "", 1, 0.2)]), new(Draws, 0, 0, [new("walk", "x", "", 1, 0.4)])],
            Forecast = Forecast,
        };
    }

    private RowBlocks DrawChain(NodeGraph graph, List<Variable> monitored, int chain)
    {
        int[] nodes = [.. monitored.SelectMany(variable => variable.Nodes)];
        var (sampler, random, rows) =
            (new ForwardSampler(graph, graph.Order), new RandomStream(1, chain), new RowBlocks(nodes.Length + 1));
        double[] values = graph.KnownValues();
        for (int draw = 0; draw < Draws; draw++)
        {
            sampler.Run(values, random);
            rows.Add([0, .. Array.ConvertAll(nodes, node => values[node])]);
        }

        return rows;
    }
}
