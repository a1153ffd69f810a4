using PointMass.Tests.Calibration;

namespace PointMass.Bench;

/// <summary>The paper's experiments with PMPMH.</summary>
internal sealed class GridTables(bool isQuick)
{
    private int MixtureIterations => isQuick ? 800 : 10_000;

    /// <summary>The choices of the paper's appendix for the mixture models.</summary>
    public static PmpmhSampler ForMixture(GridKind grid, int cells, double span) =>
        new() { Grid = grid, Cells = cells, Span = span, Floor = 0.01, TailScale = Math.Sqrt(5), CountLengthTwice = true };

    /// <summary>For the blowflies: normal quantiles from q to 1 - q, with a variance of some factor times the state.</summary>
    public static PmpmhSampler ForBlowfly(int cells, double factor, double q) => new()
    {
        Cells = cells,
        Span = -2 * MathNet.Numerics.Distributions.Normal.InvCDF(0, Math.Sqrt(factor), q),
        SpanGrowth = SpanGrowth.SquareRoot,
        OuterQuantile = q,
        Floor = 0.01,
        TailScale = 2,
        CountLengthTwice = true,
    };

    public void Mixture(string title, string example, double[] spans)
    {
        var study = new Study(example);
        MarkdownTable.Start(
            $"{title}: {example}, {MixtureIterations:N0} iterations",
            "N", "S", "Data grid: ESS %", "ESS/s", "State grid: ESS %", "ESS/s");
        foreach (var (cells, span) in ((int[])[5, 10, 20]).SelectMany(_ => spans, (cells, span) => (cells, span)))
        {
            var outcomes = Array.ConvertAll(
                [GridKind.Data, GridKind.State], grid => study.Run(ForMixture(grid, cells, span), MixtureIterations));
            MarkdownTable.Row([$"{cells}", $"{span}", .. outcomes.SelectMany(Figures)]);
        }
    }

    public void Blowfly(Study study)
    {
        int iterations = isQuick ? 500 : 10_000;
        MarkdownTable.Start(
            $"Table 3: blowfly, {iterations:N0} iterations", "N", "Variance factor", "q", "ESS %", "ESS/s", "Astray", "Stuck");
        (double Factor, double Q)[] spans =
            isQuick ? [(0.25, 0.1), (1, 0.01)] : [(0.1, 0.2), (0.25, 0.1), (0.5, 0.01), (1, 0.01)];
        foreach (int cells in (int[])[10, 20, 50])
        {
            foreach (var (factor, q) in spans)
            {
                var outcome = study.Run(ForBlowfly(cells, factor, q), iterations);
                MarkdownTable.Row([$"{cells}", $"{factor}", $"{q}", .. Figures(outcome), .. outcome.Shares]);
            }
        }
    }

    /// <summary>What the paper reports in words, and the appendix's choices one at a time.</summary>
    public void Choices()
    {
        Choices(new Study("mixture1"), span: 5, equalSpan: 350);
        if (!isQuick)
        {
            Choices(new Study("mixture2"), span: 9, equalSpan: 550);
        }
    }

    public void ReverseGrid()
    {
        int sweeps = isQuick ? 100_000 : 4_000_000;
        var (mean, variance) = FourSteps.Exact;
        MarkdownTable.Start(
            $"x[2] of four-steps, exact mean {mean.Value:F3} and variance {variance.Value:F3}, {sweeps:N0} sweeps",
            "N", "S", "As published: mean", "variance", "PointMass: mean", "variance");
        foreach (var (cells, span) in ((int, double)[])[(5, 1), (5, 3), (10, 1), (10, 3)])
        {
            FourSteps[] results =
                [FourSteps.ByPlainMove(cells, span, sweeps, Fault.NoReverseGrid), FourSteps.AsShipped(cells, span, sweeps)];
            MarkdownTable.Row([$"{cells}", $"{span}", .. results.SelectMany(result => (Estimate[])[result.Mean, result.Variance])
                .Select(estimate => $"{estimate.Value:F3} ± {estimate.Error:F3}")]);
        }
    }

    private static string[] Figures(Outcome outcome) =>
        [outcome.Qualified(outcome.PerHundred(outcome.Size)), outcome.Qualified(outcome.PerSecond(outcome.Size))];

    private void Choices(Study study, double span, double equalSpan)
    {
        MarkdownTable.Start(
            $"Other choices on {study.Name}, from N = 10 and S = {span}, {MixtureIterations:N0} iterations",
            "Grid", "Choice", "ESS %", "ESS/s");
        foreach (var grid in (GridKind[])[GridKind.Data, GridKind.State])
        {
            Row(grid, "as in the paper", sampler => sampler);
            Row(grid, "cell length once", sampler => sampler with { CountLengthTwice = false });
            Row(grid, "q = 0.01, length twice", sampler => sampler with { OuterQuantile = 0.01, Span = 1.8 * sampler.Span });
            Row(grid, "q = 0.01, length once",
                sampler => sampler with { OuterQuantile = 0.01, Span = 1.8 * sampler.Span, CountLengthTwice = false });
            Row(grid, "blocks of 1", sampler => sampler with { Block = 1 });
            Row(grid, "blocks of 10", sampler => sampler with { Block = 10 });
            Row(grid, "our defaults", _ => new PmpmhSampler { Grid = grid });
        }

        Row(GridKind.Equal, $"N = 50, S = {equalSpan}", sampler => sampler with { Cells = 50, Span = equalSpan });

        void Row(GridKind grid, string choice, Func<PmpmhSampler, PmpmhSampler> change) => MarkdownTable.Row(
            [$"{grid}".ToLowerInvariant(), choice, .. Figures(study.Run(change(ForMixture(grid, 10, span)), MixtureIterations))]);
    }
}
