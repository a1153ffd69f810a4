namespace PointMass.Bench;

/// <summary>The paper's comparisons with particle Gibbs, with the default sampler beside them.</summary>
internal sealed class ParticleTables(bool isQuick)
{
    private const int GrowthLength = 200;

    public void Jumps()
    {
        foreach (var (study, span) in ((Study, double)[])[(new("mixture1"), 5), (new("mixture2"), 9)])
        {
            Start($"Samplers on {study.Name}", "ESS/s at jumps", "ESS/s elsewhere");
            foreach (var (name, sampler, iterations) in (Setting[])
            [
                Particles("pg", 1000, 80, below: 0.5, Resampling.Systematic),
                Particles("pgas", 5, 1500), Particles("pgas", 25, 1000), Particles("pgas", 25, 1000, below: 0.5),
                Particles("pgas", 100, 800, below: 0.5, Resampling.Systematic),
                new($"pmpmh, data grid, N = 10, S = {span}", GridTables.ForMixture(GridKind.Data, 10, span), 1000),
                new($"pmpmh, state grid, N = 10, S = {span}", GridTables.ForMixture(GridKind.State, 10, span), 1000),
                new("auto", new AutoSampler(), 500),
            ])
            {
                Row(study, name, sampler, iterations,
                    outcome => [outcome.PerSecond(outcome.AtJumps), outcome.PerSecond(outcome.Elsewhere)]);
            }
        }
    }

    public void Blowfly(Study study)
    {
        Start("Samplers on blowfly");
        foreach (var (name, sampler, iterations) in (Setting[])
        [
            Particles("pgas", 100, 300), Particles("pgas", 100, 300, inTurn: true),
            Particles("pgas", 1000, 60), Particles("pgas", 1000, 60, inTurn: true),
            new("auto", new AutoSampler(), 500),
        ])
        {
            Row(study, name, sampler, iterations, _ => []);
        }
    }

    /// <summary>With no starting values, where the paper's PGAS did not converge.</summary>
    public void ColdStart()
    {
        var study = new Study("blowfly");
        Start("Samplers on blowfly, from no starting values");
        foreach (var (name, sampler, iterations) in (Setting[])
        [
            Particles("pgas", 100, 400), Particles("pgas", 100, 400, inTurn: true), Particles("pgas", 1000, 100),
        ])
        {
            Row(study, name, sampler, iterations, _ => []);
        }
    }

    /// <summary>
    /// Whole iterations are timed, so the parameters' moves and the reading of each draw count against the filter.
    /// </summary>
    public void Throughput()
    {
        var study = new Study("growth");
        MarkdownTable.Start("Particle filters on growth", "Sampler", "Million particle-steps a second");
        foreach (var (name, sampler, iterations) in (Setting[])
        [
            Particles("pg", 1000, 200), Particles("pgas", 1000, 200), Particles("pgas", 1000, 200, scheme: Resampling.Systematic),
            Particles("pgas", 100, 1000), Particles("pgas", 10, 2000),
        ])
        {
            var outcome = study.Run(sampler, Scaled(iterations));
            MarkdownTable.Row(
                name, outcome.PerSecond(1e-6 * outcome.Iterations * GrowthLength * ((ParticleGibbsSampler)sampler).Particles));
        }
    }

    private static Setting Particles(
        string kind, int count, int iterations, double below = 1, Resampling scheme = default, bool inTurn = false)
    {
        string name = $"{kind}, {count:N0} particles" + (scheme == Resampling.Systematic ? ", systematic" : "")
            + (below < 1 ? $", below {below}" : "") + (inTurn ? ", in turn" : "");
        var sampler = new ParticleGibbsSampler { AncestorSampling = kind == "pgas", Particles = count, SeriesInTurn = inTurn };
        return new Setting(name, sampler with { ResampleBelow = below, Resampling = scheme }, iterations);
    }

    private static void Start(string title, params string[] more) =>
        MarkdownTable.Start(title, ["Sampler", "Iterations", "ESS %", "ESS/s", .. more, "Least ESS/s", "Astray", "Stuck"]);

    private int Scaled(int iterations) => isQuick ? iterations : 12 * iterations;

    private void Row(Study study, string name, SamplerOptions sampler, int iterations, Func<Outcome, string[]> more)
    {
        var outcome = study.Run(sampler, Scaled(iterations));
        string[] figures = [outcome.PerHundred(outcome.Size), outcome.PerSecond(outcome.Size), .. more(outcome),
            outcome.PerSecond(outcome.Least)];
        MarkdownTable.Row([name, $"{outcome.Iterations:N0}", .. figures.Select(outcome.Qualified), .. outcome.Shares]);
    }

    /// <summary>A sampler, and its iterations in the quick mode.</summary>
    private sealed record Setting(string Name, SamplerOptions Sampler, int Iterations);
}
