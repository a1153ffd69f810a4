using System.CommandLine;

namespace PointMass.Cli.Commands;

/// <summary>The options that decide a new run's folder and its draws.</summary>
internal sealed class FitFlags
{
    private readonly Flag folder = new("--out", "DIR", "The folder for the run. [default: a new one, named after the model]");
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace the run that is in that folder." };
    private readonly Flag chains = new("--chains", "N", "The number of chains. [default: 4]");
    private readonly Flag warmup = new("--warmup", "N", "Iterations of each chain for tuning. [default: the sampler chooses]");
    private readonly Flag draws = new("--draws", "N", "Draws to keep of each chain. [default: 1000]");
    private readonly Flag thin = new("--thin", "N", "Iterations for each draw kept. [default: 1]");
    private readonly Flag seed = new("--seed", "S", "Fixes the draws. [default: random, and recorded]");
    private readonly Flag untilEss =
        new("--until-ess", "N", "Go on until the chains agree and every effective sample size is at least N.");
    private readonly Flag maxDraws =
        new("--max-draws", "N", "Draws a chain at which --until-ess gives up. [default: 100 times --draws]");
    private readonly SamplerFlags sampler;
    private readonly Option[] samplerOptions;

    private readonly Option<string[]> monitor = new("--monitor")
    {
        HelpName = "a,b,x",
        Description = "What to keep, such as x, 'x[2:3]', 'N[1,]' or deviance. "
            + "[default: '*', all stochastic unknowns and scalar deterministic nodes]",
    };

    private readonly Option<string[]> init = new("--init")
    {
        HelpName = "FILE",
        Description = "Starting values, in any data format: once for all chains, or once for each. None are needed.",
    };

    private readonly Option<bool> ignoreUnknown = new("--ignore-unknown")
    {
        Description = "Only warn of a monitor or a starting value that the model has no place for.",
    };

    private readonly Option<bool> noObservations = NoObservationsFlag();

    private readonly Option<bool> priorOnly = new("--prior-only")
    {
        Description = "Leave the observations out and draw them too, for a prior predictive check.",
    };

    public FitFlags(Command command)
    {
        Array.ForEach<Option>([folder, overwrite, init, monitor, ignoreUnknown, noObservations, priorOnly], command.Add);
        Array.ForEach<Option>([chains, warmup, draws, thin, seed, untilEss, maxDraws], command.Add);
        int before = command.Options.Count;
        sampler = new SamplerFlags(command);
        samplerOptions = [.. command.Options.Skip(before)];
    }

    public Flag Draws => draws;

    public static Option<bool> NoObservationsFlag() => new("--allow-no-observations")
    {
        Description = "Run a model with no observed node from its priors, as a projection.",
    };

    /// <summary>The samplers' many options are for experts, and would bury the others in the help.</summary>
    public void ListSamplerLast(Command command)
    {
        Array.ForEach(samplerOptions, option => command.Options.Remove(option));
        Array.ForEach(samplerOptions, command.Add);
    }

    public bool Overwrite(ParseResult parsed) => parsed.GetValue(overwrite);

    /// <summary>The folder that was named; else <c>nile-run</c>, <c>nile-run-2</c> and so on, whichever is free.</summary>
    public string Folder(ParseResult parsed, Model model)
    {
        string name = $"{model.Name}-run";
        for (int number = 2; IsTaken(name) && !Overwrite(parsed); number++)
        {
            name = $"{model.Name}-run-{number}";
        }

        return folder.Text(parsed) ?? name;
    }

    public FitOptions Read(ParseResult parsed)
    {
        var usual = new FitOptions();
        string[] names = [.. (parsed.GetValue(monitor) ?? []).SelectMany(SplitMonitors).Where(name => name != "")];
        ModelData[] initial = Array.ConvertAll(parsed.GetValue(init) ?? [], file => ModelData.Load(file));
        var options = new FitOptions
        {
            Chains = chains.Count(parsed) ?? usual.Chains,
            Warmup = warmup.Count(parsed),
            Seed = seed.Whole(parsed),
            UntilEss = untilEss.Count(parsed),
            MaxDraws = maxDraws.Count(parsed),
            Sampler = sampler.Read(parsed),
            Monitor = names is [] ? null : names,
            Initial = initial is [var shared] ? shared : null,
            InitialByChain = initial.Length > 1 ? initial : null,
            IgnoreUnknownNames = parsed.GetValue(ignoreUnknown),
            AllowNoObservations = parsed.GetValue(noObservations),
            PriorOnly = parsed.GetValue(priorOnly),
        };

        // A length that is set, even to the usual one, is kept to.
        return (draws.Count(parsed), thin.Count(parsed), options.MaxDraws) is (null, null, null) ? options : options with
        {
            Draws = draws.Count(parsed) ?? Math.Clamp(options.MaxDraws ?? usual.Draws, 1, usual.Draws),
            Thin = thin.Count(parsed) ?? usual.Thin,
        };
    }

    /// <summary>Splits at the commas that are not between brackets.</summary>
    private static IEnumerable<string> SplitMonitors(string list)
    {
        int start = 0;
        for (int at = 0, depth = 0; at < list.Length; at++)
        {
            depth += list[at] switch { '[' => 1, ']' => -1, _ => 0 };
            if (list[at] == ',' && depth <= 0)
            {
                yield return list[start..at].Trim();
                start = at + 1;
            }
        }

        yield return list[start..].Trim();
    }

    private static bool IsTaken(string name) =>
        File.Exists(name) || (Directory.Exists(name) && Directory.EnumerateFileSystemEntries(name).Any());
}
