using System.CommandLine;

namespace PointMass.Cli.Commands;

/// <summary><c>--sampler</c> and the options of each sampler.</summary>
internal sealed class SamplerFlags
{
    private readonly Flag sampler =
        new("--sampler", "auto|pmpmh|pg|pgas", "How the states are sampled. [default: auto, which tunes itself]");
    private readonly Flag grid =
        new("--grid", "equal|data|state", "pmpmh: equal cells, or quantiles about the data or the states. [default: state]");
    private readonly Flag cells = new(
        "--cells", "N", "pmpmh: cells at each time, the two outer ones included. [default: 10, or 16 with --proposal grid]");
    private readonly Flag block = new("--block", "L", "pmpmh: states updated together; 0 takes the whole path. [default: 4]");
    private readonly Flag overlap = new("--overlap", "N", "pmpmh: states that neighbouring blocks share. [default: 1]");
    private readonly Flag span = new("--span", "S", "pmpmh: the width that the finite cells cover. [default: chosen in warm-up]");
    private readonly Flag spanGrowth =
        new("--span-growth", "none|sqrt|linear", "pmpmh: how the span grows with the grid's centre. [default: none]");
    private readonly Flag spanFactor =
        new("--span-factor", "NAME", "pmpmh: a scalar of the model, such as an sd, that multiplies the span.");
    private readonly Flag centre =
        new("--centre", "NAME", "pmpmh: the data that centre a data or equal grid. [default: from the model]");
    private readonly Flag outerQuantile =
        new("--outer-quantile", "Q", "pmpmh: the normal probability in each outer cell. [default: 1 / cells]");
    private readonly Flag nodes = new("--nodes", "N", "pmpmh: quadrature nodes in each cell. [default: 1]");
    private readonly Flag floor =
        new("--floor", "SHARE", "pmpmh: the least probability of a cell, as a share of the likeliest. [default: 0.0001]");
    private readonly Flag tailScale =
        new("--tail-scale", "S", "pmpmh: the scale of the proposal in an outer cell. [default: follows the span]");
    private readonly Flag cellLength =
        new("--cell-length", "once|twice", "pmpmh: how often a cell's length weighs it. [default: twice, as in the paper]");
    private readonly Flag particles = new("--particles", "N", "pg, pgas: the number of particles. [default: 100]");
    private readonly Flag resampleBelow = new(
        "--resample-below", "FRACTION", "pg, pgas: resample when the weights' effective share falls below this. [default: 1]");
    private readonly Flag resampling =
        new("--resampling", "multinomial|systematic", "pg, pgas: how ancestors are drawn. [default: multinomial]");
    private readonly Flag series =
        new("--series", "together|in-turn", "pg, pgas: one filter for all series, or one for each. [default: together]");
    private readonly Flag proposal =
        new("--proposal", "transition|grid",
            "pg, pgas: draw particles from their own laws, or from a grid. [default: transition]");

    private readonly Option[] gridOptions, particleOptions;

    public SamplerFlags(Command command)
    {
        gridOptions =
            [grid, cells, block, overlap, span, spanGrowth, spanFactor, centre,
            outerQuantile, nodes, floor, tailScale, cellLength];
        particleOptions = [particles, resampleBelow, resampling, series, proposal];
        Array.ForEach([sampler, .. gridOptions, .. particleOptions], command.Add);
    }

    /// <summary>An option of pmpmh implies that sampler. Any other option that the sampler would ignore is an error.</summary>
    public SamplerOptions Read(ParseResult parsed)
    {
        bool takesCells = proposal.Choice(parsed) == "grid";
        Option? ofGrid =
            Array.Find(gridOptions, option =>
                parsed.GetResult(option) is { Implicit: false } && !(takesCells && option == cells));
        Option? ofParticles = Array.Find(particleOptions, option => parsed.GetResult(option) is { Implicit: false });
        string name = sampler.Choice(parsed) ?? (ofGrid is null ? "auto" : "pmpmh");
        if (ofGrid is not null && name != "pmpmh")
        {
            throw new UsageException($"{ofGrid.Name} is an option of --sampler pmpmh, not of {name}.");
        }

        if (ofParticles is not null && name is not ("pg" or "pgas"))
        {
            throw new UsageException($"{ofParticles.Name} needs --sampler pg or --sampler pgas.");
        }

        return name switch
        {
            "auto" => new AutoSampler(),
            "pmpmh" => ReadPmpmh(parsed, new PmpmhSampler()),
            _ => ReadParticleGibbs(parsed, new ParticleGibbsSampler { AncestorSampling = name == "pgas" }),
        };
    }

    private PmpmhSampler ReadPmpmh(ParseResult parsed, PmpmhSampler usual) => usual with
    {
        Grid = grid.Choice(parsed) is { } kind ? Enum.Parse<GridKind>(kind, ignoreCase: true) : usual.Grid,
        Cells = cells.Count(parsed) ?? usual.Cells,
        Block = block.Count(parsed) ?? usual.Block,
        Overlap = overlap.Count(parsed) ?? (block.Count(parsed) == 1 ? 0 : usual.Overlap),
        Span = span.Number(parsed),
        SpanGrowth = spanGrowth.Choice(parsed) switch
        {
            "sqrt" => SpanGrowth.SquareRoot,
            "linear" => SpanGrowth.Linear,
            _ => SpanGrowth.None,
        },
        SpanFactor = spanFactor.Text(parsed),
        Centre = centre.Text(parsed),
        OuterQuantile = outerQuantile.Number(parsed),
        Nodes = nodes.Count(parsed) ?? usual.Nodes,
        Floor = floor.Number(parsed) ?? usual.Floor,
        TailScale = tailScale.Number(parsed),
        CountLengthTwice = cellLength.Choice(parsed) is { } times ? times == "twice" : usual.CountLengthTwice,
    };

    private ParticleGibbsSampler ReadParticleGibbs(ParseResult parsed, ParticleGibbsSampler usual) => usual with
    {
        Particles = particles.Count(parsed) ?? usual.Particles,
        ResampleBelow = resampleBelow.Number(parsed) ?? usual.ResampleBelow,
        Resampling = resampling.Choice(parsed) == "systematic" ? Resampling.Systematic : Resampling.Multinomial,
        SeriesInTurn = series.Choice(parsed) == "in-turn",
        Proposal = proposal.Choice(parsed) == "grid" ? ParticleProposal.Grid : ParticleProposal.Transition,
        Cells = cells.Count(parsed) ?? usual.Cells,
    };
}
