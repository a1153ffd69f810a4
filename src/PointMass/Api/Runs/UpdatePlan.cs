using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Runs;
using PointMass.Sampling;

namespace PointMass;

/// <summary>A run's model compiled with its data and new ones, and all else that the new run's folder holds.</summary>
/// <param name="Plan">The compiled model.</param>
/// <param name="Inputs">What to keep copies of.</param>
/// <param name="Data">What has changed in the data.</param>
internal sealed record UpdatePlan(FitPlan Plan, RunInputs Inputs, MergedData Data)
{
    /// <summary>If more of an array is new or revised, the old draws may be far from the new posterior.</summary>
    private const double MostChangedShare = 0.2;

    /// <exception cref="InputException">The run or the new data cannot be used.</exception>
    public static UpdatePlan Create(Run run, ModelData data, long seed) => Workers.OnDeepStack(() =>
    {
        RunSettings old = run.Settings;
        if (old.LeftOut is not null)
        {
            throw new InputException($"{run.Folder} holds draws from the prior, which new data do not change. Make a new fit.");
        }

        (Model model, BoundData past) = run.Stored.Load();
        var syntax = model.Syntax.For(old.Sampler);
        DataCatalog catalog = data.Inputs.ToCatalogAfter(past);
        RequireSome(catalog, past, data.Inputs);
        var merged = new MergedData(syntax, past, Unroller.Unroll(syntax, past), catalog);
        NodeGraph graph = Unroll(syntax, merged);
        BoundData bound = merged.Data with { Labels = AxisInference.Infer(syntax, graph, merged.Data) };

        // The fit has already spoken of any monitor that the model lacks.
        Posterior posterior = Posterior.Compile(graph, old.Sampler, old.Monitor, bound, warn: _ => { });
        FinalPositions? positions = merged.ChangedShare <= MostChangedShare ? FinalPositions.Read(run.Files, old) : null;
        var usersStarts = positions is not null || old.Update is { SharesWarmup: true } ? null : run.Stored.Initial;
        var starts = positions?.Chains ?? usersStarts ?? new DataArray[]?[old.Chains];
        RunSettings settings = old with
        {
            Seed = seed,
            Columns = new DrawColumns(posterior.Monitored),
            Update = new(run.Folder, merged.Added, merged.Revised, SharesWarmup: positions is not null)
            {
                SearchObstacle = positions?.Statuses[0].Search?.Obstacle,
                Mixes = positions is { WasGood: true } ? [.. positions.Statuses.Select(status => status.Moves)] : [],
            },
        };
        var plan = new FitPlan(
            posterior, settings, [.. starts.Select(arrays => arrays is null ? null : StartingValues.FromShorter(graph, arrays))])
        {
            Warnings = [.. merged.Warnings.Concat(run.Stored.ReadingWarning() is { } reading ? [reading] : [])],
            Tables = catalog.Accounts,
            Data = bound,
        };
        var inputs = new RunInputs(model.RequireText(), data.Inputs, DataInputs.None, [])
        {
            Bound = plan.WriteBound(),
            FirstFormat = run.FirstFormat,
        };
        return new UpdatePlan(plan, inputs, merged);
    });

    /// <exception cref="InputException">The new folder is the old one, by whatever name.</exception>
    public static void RequireApart(string old, string folder)
    {
        if (!string.IsNullOrWhiteSpace(folder) && Directory.Exists(folder)
            && Resolve(old).Equals(Resolve(folder), StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"An update leaves {old} as it is, so it needs another folder for the new run.");
        }
    }

    public static InputException NothingNew(string folder) =>
        new($"The new data add nothing to those of {folder}, and revise nothing. For more draws, resume it.");

    /// <summary>A folder's full path, through any links.</summary>
    private static string Resolve(string folder)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        return Path.GetDirectoryName(path) is not { } parent ? path
            : Directory.ResolveLinkTarget(path, returnFinalTarget: true) is { } target ? Resolve(target.FullName)
            : Path.Combine(Resolve(parent), Path.GetFileName(path));
    }

    private static void RequireSome(DataCatalog catalog, BoundData past, DataInputs data)
    {
        if (data.Files is [var first, ..] && past.Names.All(name => catalog.OffersOf(name) is []))
        {
            throw new InputException(
                $"{first.File.Path}: it has none of the fitted data ({string.Join(", ", past.Names.Take(12))})"
                + (catalog.Names.Count > 0 ? $", but {string.Join(", ", catalog.Names.Take(12))}." : ".")
                + (past.Arrays.FirstOrDefault(array => array.Dimensions.Length == 2) is { } matrix
                    ? $" To read it as a matrix, write {matrix.Name}={first.File.Path}."
                    : ""));
        }
    }

    private static NodeGraph Unroll(ModelSyntax model, MergedData merged)
    {
        NodeGraph graph;
        try
        {
            graph = Unroller.Unroll(model, merged.Data);
            FlatPriors.RequireInformed(graph);
        }
        catch (InputException refusal)
        {
            throw new InputException($"The model cannot take the fitted data with the new ones. {refusal.Message}", refusal);
        }

        merged.RequireUsed(graph);
        return graph;
    }
}
