using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Sampling;

namespace PointMass;

/// <summary>A model, not yet tied to data. Immutable, and safe to fit from several threads at once.</summary>
public sealed class Model
{
    private Model(string name, string? text, ModelSyntax syntax) => (Name, Text, Syntax) = (name, text, syntax);

    /// <summary>Its name in results: that of its file, or of the folder if the file is called <c>model</c>.</summary>
    public string Name { get; }

    /// <summary>
    /// The model in BUGS, or null if that alone does not define it because it has functions or laws written in C#.
    /// </summary>
    internal string? Text { get; }

    internal ModelSyntax Syntax { get; }

    /// <summary>Reads a BUGS file, or the model inside an R script.</summary>
    /// <exception cref="InputException">The file cannot be read, or is not a model.</exception>
    public static Model Load(string path)
    {
        string text = TextFile.Read(path), name = Path.GetFileNameWithoutExtension(path);
        string? folder = Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path)));
        return Parse(text, name is "model" or "" ? (folder is null or "" ? "model" : folder) : name, path);
    }

    /// <summary>Reads a model from BUGS text.</summary>
    /// <param name="text">The model.</param>
    /// <param name="name">Names it in results and messages.</param>
    /// <exception cref="InputException">The text is not a model.</exception>
    public static Model Parse(string text, string name = "model") => Parse(text, name, name);

    /// <summary>
    /// A copy whose text may call a function written in C#. It can be fitted in memory, but not into a run folder.
    /// </summary>
    public Model With(CustomFunction function) =>
        new(Name, null, Syntax with { Vocabulary = Syntax.Vocabulary.With(function.Name, function.Entry) });

    /// <summary>A copy whose text may use a law written in C#. It can be fitted in memory, but not into a run folder.</summary>
    public Model With(CustomLaw law) => new(Name, null, Syntax with { Vocabulary = Syntax.Vocabulary.With(law.Name, law.Entry) });

    /// <summary>Compiles the model without sampling, and says what was found in it.</summary>
    /// <param name="data">Its data.</param>
    /// <param name="sampler">The sampler whose moves to describe; the default one when null.</param>
    /// <exception cref="InputException">The model and the data do not fit together.</exception>
    public ModelDescription Describe(ModelData data, SamplerOptions? sampler = null) =>
        new(Compile(data, sampler ?? new AutoSampler(), monitor: null));

    /// <summary>Does as <see cref="Describe"/> does, and also tries all of a fit's options against the model.</summary>
    /// <exception cref="InputException">The model, the data or an option cannot be used.</exception>
    public ModelDescription DescribeFit(ModelData data, FitOptions options)
    {
        FitPlan plan = FitPlan.Create(this, data, options);
        return new ModelDescription(new CompiledModel(plan.Posterior, plan.Warnings, plan.Tables, plan.Data));
    }

    /// <summary>
    /// Samples the posterior into memory, and writes no file. For a fit that can be resumed, see <see cref="Run"/>.
    /// </summary>
    /// <param name="data">Its data.</param>
    /// <param name="options">How to fit it; the defaults when null.</param>
    /// <param name="progress">Told how far the fit has come, a few times a second.</param>
    /// <param name="cancellation">Abandons the fit.</param>
    /// <exception cref="InputException">The model, the data or an option cannot be used.</exception>
    /// <exception cref="OperationCanceledException">The fit was abandoned.</exception>
    public FitResult Fit(
        ModelData data, FitOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        options ??= new FitOptions();
        FitPlan plan = FitPlan.Create(this, data, options);
        FitResult result = plan.FitInMemory(FitOptions.ThreadsOrDefault(options.Threads), progress, cancellation);
        BoundData bound = plan.Data;
        Model fitted = Without(plan.Settings.LeftOut);
        result.Inputs = () => (fitted, bound);
        return result;
    }

    /// <summary>Draws new observations, and every parameter and state that is not given.</summary>
    /// <param name="given">Constants, covariates and the parameters to hold; nothing when null.</param>
    /// <param name="options">How to simulate; the defaults when null.</param>
    /// <exception cref="InputException">The model and the data do not fit together, or a draw has invalid arguments.</exception>
    public Simulation Simulate(ModelData? given = null, SimulationOptions? options = null) =>
        new(this, given ?? new ModelData(), options ?? new SimulationOptions());

    internal static Model Parse(string text, string name, string fileName) =>
        new(name, text, Workers.OnDeepStack(() => Parser.Parse(text, fileName)));

    /// <summary>The model as it was meant when a run of some format was made of it.</summary>
    internal Model AsFitted(int format) => new(Name, Text, Syntax with
    {
        IsFitted = true,
        Vocabulary = format switch { 1 => Vocabulary.Standard, 2 => Syntax.Vocabulary.AsInVersion02(), _ => Syntax.Vocabulary },
    });

    /// <summary>The model with the observed values of some variables left out; itself if they are null.</summary>
    internal Model Without(IReadOnlyList<string>? leftOut) =>
        leftOut is null ? this : new(Name, Text, Syntax with { LeftOut = leftOut });

    /// <exception cref="InputException">The text alone does not define the model, so no folder can hold it.</exception>
    internal string RequireText() =>
        Text ?? throw new InputException($"{Name} has functions or laws written in C#, so it can be fitted only in memory.");

    /// <summary>The graph alone, which need not have an observed node.</summary>
    internal NodeGraph Unroll(IDataSource data) => Workers.OnDeepStack(() => Unroller.Unroll(Syntax, data));

    internal CompiledModel Compile(ModelData data, SamplerOptions sampler, IReadOnlyList<string>? monitor) =>
        Compile(data, new FitOptions { Sampler = sampler, Monitor = monitor });

    internal CompiledModel Compile(ModelData data, FitOptions options) => Workers.OnDeepStack(() =>
    {
        DataCatalog catalog = data.Inputs.ToCatalog();
        var binding = DataBinding.Of(Syntax, catalog);
        var (graph, observations) = Bind(binding, catalog, options);
        LeftOutData? prior = options.PriorOnly ? new(Syntax.For(options.Sampler), binding, graph) : null;
        NodeGraph sampled = prior?.Graph ?? graph;
        FlatPriors.RequireInformed(sampled);
        DelegateLaw.RequireCdfWhereNeeded(sampled);
        List<string> warnings =
            [.. DataVariables.TableWarnings(Syntax, graph, catalog), .. binding.Warnings(), .. observations.Warnings()];
        Action<string>? warn = options.IgnoreUnknownNames ? warnings.Add : null;
        Posterior posterior = Posterior.Compile(sampled, options.Sampler, options.Monitor, binding, warn: warn);
        if (prior is not null)
        {
            warnings.AddRange(prior.Warnings);
            posterior = new(posterior.Plan, [.. posterior.Monitored.Where(kept => !prior.Tricks.Contains(kept.Variable.Name))]);
        }

        return new CompiledModel(posterior, warnings, catalog.Accounts, binding.Keep(graph)) { LeftOut = prior?.Names };
    });

    private (NodeGraph, Observations) Bind(DataBinding data, DataCatalog catalog, FitOptions options)
    {
        try
        {
            NodeGraph graph = Unroller.Unroll(Syntax.For(options.Sampler), data);
            var observations = new Observations(Syntax, data, graph);
            if (!options.AllowNoObservations && !options.PriorOnly)
            {
                observations.RequireSome();
            }

            return (graph, observations);
        }
        catch (InputException error) when (!options.AllowNoObservations)
        {
            throw ColumnHint.AddTo(error, Syntax, catalog) ?? data.AddLevelsTo(error) ?? error;
        }
    }
}

/// <summary>A model that is ready to sample.</summary>
/// <param name="Posterior">The model.</param>
/// <param name="Warnings">What in it or its data is valid, but probably not what its author meant.</param>
/// <param name="Tables">The account of each table of the data.</param>
/// <param name="Data">The arrays that it took.</param>
internal sealed record CompiledModel(
    IPosterior Posterior, IReadOnlyList<string> Warnings, IReadOnlyList<TableAccount> Tables, BoundData Data)
{
    /// <inheritdoc cref="Runs.RunSettings.LeftOut"/>
    public IReadOnlyList<string>? LeftOut { get; init; }
}
